import { expect, test } from 'vitest';
import { communities } from '../../../bench/scale/files';
import { testSavedModel, trainedOn } from '../../../test/saved-models';
import { edited, textOf } from '../../../test/tiny-runs';

for (const id of ['gcn', 'gat', 'graphsage', 'appnp', 'mlp', 'redisc', 'dpm-snc', 'gdc', 'nmm'])
  testSavedModel(id);
for (const id of ['bgcn-mmsbm', 'bgcn-np', 'bgcn-copy']) testSavedModel(id);
testSavedModel('nmm', { settings: { ising: 'free', isingSide: 3, isingEpochs: 30 } });
testSavedModel('dpm-snc', { settings: { edgeTask: 'components', edgeSteps: 30, edgeWidth: 4 } });
testSavedModel('bgcn-copy', { settings: { attackTargets: 2, attackRepeats: 1 } });

const data = communities(100, true);

/** The same graph under other names, and with no label. */
function unlabelledTwin() {
  const rename = (text) => text.replaceAll(/^(?!id|source)(\w+),/gm, 'twin $1,');
  const [header] = textOf(data.files.nodes).split('\n');
  const place = header.split(',').indexOf(data.target[0]);
  const withoutLabels = (text) =>
    text.replaceAll(/^twin.*$/gm, (line) => line.split(',').with(place, '').join(','));
  const renamed = edited(data, 'edges', (text) => rename(text).replaceAll(/^(twin \w+),/gm, '$1,twin '));
  return edited(renamed, 'nodes', (text) => withoutLabels(rename(text)));
}

test.each(['gcn', 'gat', 'mlp', 'gdc'])(
  'a saved %s labels a graph that has other names and no label',
  async (id) => {
    const { whole, predict } = await trainedOn(id, data);
    const { answer } = await predict(unlabelledTwin());
    expect(answer.header).toEqual(whole.answer.header);
    expect(answer.rows.map(([name, label]) => [name, label])).toEqual(
      whole.answer.rows.map(([name, label]) => [`twin ${name}`, label]),
    );
  },
);

test.each(['redisc', 'dpm-snc', 'nmm'])(
  'a saved %s gives probabilities without any label to go by',
  async (id) => {
    const { predict } = await trainedOn(id, data);
    const { header, rows } = (await predict(unlabelledTwin())).answer;
    for (const row of rows)
      expect(row.filter((_, i) => header[i].startsWith('p_')).reduce((a, b) => a + b)).toBeCloseTo(1, 4);
  },
);

test('a saved model finds its columns in another letter case', async () => {
  const { whole, predict } = await trainedOn('gcn', data);
  const shouting = edited(data, 'nodes', (text) => text.replace(/.*/, (header) => header.toUpperCase()));
  expect((await predict(shouting)).answer).toEqual(whole.answer);
});

test('a saved Bayesian GCN refuses other nodes and other edges', async () => {
  const { predict } = await trainedOn('bgcn-copy', data);
  await expect(predict(unlabelledTwin())).rejects.toThrow(/"twin \w+" is new to the saved model/);
  const withoutOne = edited(data, 'edges', (text) => text.split('\n').toSpliced(50, 9).join('\n'));
  await expect(predict(withoutOne)).rejects.toThrow('does not fit the saved model. The edges have changed.');
});
