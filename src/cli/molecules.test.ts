import { expect, test } from 'vitest';
import { workspace } from '../../test/command';
import { PAIRS, RDKIT } from '../../test/molecules';

const { credence, json, read } = workspace({
  'known.sdf': PAIRS,
  'asked.smi': 'CCO ethyl alcohol\nCC.[Na+] salt\n',
  'flat.mol': RDKIT.drawing,
});

test('a run writes the queries’ shapes as SDF, and its notebook repeats them', async () => {
  const small = '--set steps=700 --set batch=4 --set samples=1';
  const { metrics, warnings } = await json(
    `run subgdiff --input molecules=known.sdf --input queries=asked.smi ${small} --holdout 0 --out a`,
  );
  expect(metrics.draws - metrics.diverged).toBe(2);
  expect(warnings[0]).toContain('asked.smi, line 2: a salt');
  const records = read('a/conformers.sdf').split('$$$$\n');
  expect(records.map((record) => record.split('\n')[0])).toEqual(['ethyl alcohol', 'salt', '']);
  await json('run a/notebook.json --out b');
  expect(read('b/conformers.sdf')).toBe(read('a/conformers.sdf'));
});

test('flat drawings are refused in one line', async () => {
  const { code, stderr } = await credence('run geodiff --input molecules=flat.mol');
  expect([code, stderr]).toEqual([2, expect.stringMatching(/^.*flat.mol, record 1: .*flat 2-D.*\n$/)]);
});
