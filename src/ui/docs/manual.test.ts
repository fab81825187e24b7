import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { version } from '../../../package.json';
import { catalog } from '../../data/catalog';
import { methods } from '../../methods/registry';
import { demos } from '../gallery/demos';
import { anchorOf, linkFrom } from './links';

const read = (path) => readFileSync(path, 'utf8');
const pages = [
  'README.md',
  ...readdirSync('docs', { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => join('docs', name)),
];
const hasRow = (page, id) => read(`docs/${page}.md`).includes(`\n| \`${id}\` `);

test.each(methods)(
  '$id has a demo, a page, a reproduction, a credit and a place in the README',
  ({ id, paper, task }) => {
    expect(demos.map((demo) => demo.id)).toContain(id);
    expect(read(`docs/methods/${id}.md`)).toMatch(/^# /);
    expect(hasRow('reproductions', id)).toBe(true);
    expect(hasRow('calibration', id)).toBe(task.id !== 'conformers');
    expect(read('docs/credits.md')).toContain(paper);
    expect(read('README.md')).toContain(`(docs/methods/${id}.md)`);
  },
);

test('every data set has its credit and its licence', () => {
  const lines = read('docs/credits.md').split('\n');
  for (const { id, credit, licence } of catalog)
    expect(
      lines.some((line) => [`\`${id}\``, credit, licence].every((part) => line.includes(part))),
      id,
    ).toBe(true);
});

test('the citation names this version', () => {
  expect(read('CITATION.cff')).toContain(`\nversion: ${version}\n`);
});

const anchorsOf = (path) => [...read(path).matchAll(/^#+ (.*)$/gm)].map(([, title]) => anchorOf(title));

test('a link leads to the same place in the page', () => {
  expect(linkFrom('methods/gcn', '../classes.md#the-files')).toBe('#doc=classes:the-files');
  expect(linkFrom('usage', '#sharing')).toBe('#doc=usage:sharing');
  expect(linkFrom('usage', 'https://example.org/a.md')).toBe('https://example.org/a.md');
});

test('every link within the manual leads somewhere', () => {
  const broken = pages.flatMap((page) =>
    [
      ...read(page)
        .replaceAll(/^```[^]*?^```/gm, '')
        .matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)\s]*))?\)/g),
    ].flatMap(([link, file, anchor]) => {
      const path = file ? join(dirname(page), file) : page;
      return existsSync(path) && (!anchor || anchorsOf(path).includes(anchor)) ? [] : [`${page}: ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});
