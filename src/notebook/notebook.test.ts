import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { compare } from './compare';
import { COMPARE_FORMATS } from './compare-formats';
import { notebookFromJson, parseNotebook } from './document';
import { linkTo, notebookFromLink } from './link';

// Version 1 as users have stored it. It must open whole in every release.
const VERSION_1 = {
  version: 1,
  title: 'Größe',
  cells: [
    { type: 'text', id: 'a', markdown: '$x$' },
    { type: 'data', id: 'b', source: { kind: 'catalog', id: 'us-unemployment' }, target: [], controls: [] },
    {
      type: 'data',
      id: 'c',
      source: {
        kind: 'files',
        files: { edges: { name: 'e.csv', sha256: 'a'.repeat(64), path: '../e.csv' } },
      },
      target: ['y'],
      controls: [],
    },
    {
      type: 'run',
      id: 'd',
      data: 'b',
      method: 'graph-dgmrf',
      preset: 'paper',
      settings: { layers: 3 },
      holdout: 0.1,
      seed: 4,
      backend: 'wasm',
      baselines: ['igmrf'],
    },
  ],
};

const linkOf = (text) => `https://example.org/#n=${deflateRawSync(text).toString('base64url')}`;

test('a version 1 notebook opens whole', () => {
  expect(notebookFromJson(JSON.stringify(VERSION_1), 'n.json')).toEqual(VERSION_1);
});

test('a link is base64url of raw deflate, as zlib reads and writes it', () => {
  expect(notebookFromLink(linkOf(JSON.stringify(VERSION_1)))).toEqual(
    JSON.parse(JSON.stringify(VERSION_1).replace(',"path":"../e.csv"', '')),
  );
  const [, payload] = linkTo(VERSION_1, 'https://example.org/').split('#n=');
  expect(JSON.parse(String(inflateRawSync(Buffer.from(payload, 'base64url'))))).toEqual(VERSION_1);
});

test('a link that is cut short, or that unpacks past the limit, is refused', () => {
  expect(() => notebookFromLink(linkOf(JSON.stringify(VERSION_1)).slice(0, -20))).toThrow(
    'damaged or cut short',
  );
  expect(() => notebookFromLink(linkOf(' '.repeat(2 ** 25)))).toThrow('limit of 16 MiB');
});

test.each([
  [[], 'n.json: this is not a Credence notebook'],
  [{ version: 99 }, 'n.json: version 99 comes from a newer Credence'],
  [
    { ...VERSION_1, cells: VERSION_1.cells.with(3, { ...VERSION_1.cells[3], seed: -1 }) },
    'n.json, at cells.3.seed',
  ],
  [{ ...VERSION_1, cells: VERSION_1.cells.slice(2) }, 'n.json, at cells.1.data: no data cell has this id'],
])('a bad notebook is refused with the place (%#)', (value, message) => {
  expect(() => parseNotebook(value, 'n.json')).toThrow(message);
});

test('a comparison is saved with its mean and sample spread, and its text stays text', () => {
  const rows = [{ label: 'a|b_%', runs: [1, 2, 3].map((rmse) => ({ rmse, seconds: 1 })) }];
  expect(COMPARE_FORMATS.csv(rows)).toBe('method,seeds,rmse,rmse sd,seconds,seconds sd\na|b_%,3,2,1,1,0\n');
  expect(COMPARE_FORMATS.md(rows).split('\n')[2]).toBe(String.raw`| a\|b\_% | 2 ± 1 | 1 ± 0 |`);
  expect(COMPARE_FORMATS.tex(rows)).toContain(String.raw`a|b\char95{}\char37{} & 2 $\pm$ 1`);
});

test('every seed of a comparison sees the same split', async () => {
  const data = { source: { kind: 'catalog', id: 'us-unemployment' }, target: [], controls: [] };
  const cell = {
    entries: [{ method: 'label-propagation', preset: 'quick', settings: {} }],
    seeds: 2,
    seed: 0,
    backend: 'wasm',
  };
  let rows;
  for await (rows of compare(cell, data, {}));
  // Its means depend on the split alone, and its error bar on the seed too.
  const [first, second] = rows[0].runs;
  expect([second.rmse === first.rmse, second.crps === first.crps]).toEqual([true, false]);
});
