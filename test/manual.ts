import { readFileSync } from 'node:fs';

/** The code blocks of a page of the manual. */
export function blocksOf(page, language) {
  const fenced = new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm');
  return [...readFileSync(`docs/${page}.md`, 'utf8').matchAll(fenced)].map(([, code]) => code);
}

export const TUTORIAL = blocksOf('library', 'js').find((code) => code.startsWith('// neighbours.js'));
