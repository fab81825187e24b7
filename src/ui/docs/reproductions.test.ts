import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import all from './reproductions.json';
import { methods } from '../../methods/registry';
import { checkNames } from '../../notebook/check';
import { withNotebookLinks } from './reproductions';

const page = readFileSync('docs/reproductions.md', 'utf8');
const rowsOf = (text) => text.split('\n').filter((line) => /^\| \[?`/.test(line));

test('every row opens as a notebook of its method', () => {
  const linked = withNotebookLinks(page, all, (notebook) => `#n=${checkNames(notebook).cells[2].method}`);
  for (const row of rowsOf(linked)) expect(row).toContain(`](#n=${/`(.*?)`/.exec(row)[1]})`);
});

test.each(methods)('$id has a verdict, which hides no miss', ({ id }) => {
  const [summary, ...rows] = rowsOf(page).filter((row) => /`(.*?)`/.exec(row)[1] === id);
  const verdict = summary.split('|')[2].trim();
  expect(rows.length).toBeGreaterThan(0);
  expect(
    rows.some((row) => row.includes('**miss**')) ? ['missed'] : ['met', 'missed', 'out of reach'],
  ).toContain(verdict);
});
