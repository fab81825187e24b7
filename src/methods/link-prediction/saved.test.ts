import { expect, test } from 'vitest';
import { communities } from '../../../bench/scale/files';
import { testSavedModel, trainedOn } from '../../../test/saved-models';
import { edited } from '../../../test/tiny-runs';
import { csvFile } from '../../data/catalog/entry';

for (const id of ['vgae', 'bvgae', 'sig-vae', 'gcgp']) testSavedModel(id);
testSavedModel('adamic-adar', { resumes: false });

const data = communities(60, false);
const bare = { files: { edges: data.files.edges } };
const withStranger = (given) => edited(given, 'edges', (text) => `${text}stranger,n1\n`);

test.each([
  ['vgae', bare],
  ['sig-vae', bare],
  ['gcgp', data],
])('a saved %s that has learned of each node names one that it has not met', async (id, given) => {
  const { predict } = await trainedOn(id, given);
  await expect(predict(withStranger(given))).rejects.toThrow('"stranger" is new to the saved model');
});

test('a saved encoder of features takes a new node', async () => {
  const { predict } = await trainedOn('vgae', data);
  const pairs = csvFile('pairs.csv', ['source', 'target'], [['stranger', 'n2']]);
  const { answer } = await predict({ files: { ...withStranger(data).files, pairs } });
  expect(answer.rows[0].slice(0, 3)).toEqual(['stranger', 'n2', expect.closeTo(0.5, 0)]);
});

test('a saved curve of the Adamic-Adar index is used on another graph', async () => {
  const { whole, predict } = await trainedOn('adamic-adar', data);
  const other = communities(90, false);
  expect((await predict(other)).values).toEqual(whole.values);
  expect((await trainedOn('adamic-adar', other)).whole.values).not.toEqual(whole.values);
});
