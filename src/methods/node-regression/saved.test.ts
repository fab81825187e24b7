import { expect, test } from 'vitest';
import { testSavedModel, trainedOn } from '../../../test/saved-models';
import { edited, ring } from '../../../test/tiny-runs';

testSavedModel('graph-dgmrf');
testSavedModel('igmrf', { resumes: false });
testSavedModel('label-propagation', { resumes: false });

test('a saved deep GMRF answers a graph as it did, beside a new one with other values and features', async () => {
  const { whole, predict } = await trainedOn('graph-dgmrf', ring(), { features: false });
  const withEdges = edited(ring(), 'edges', (text) => `${text}a,b\nb,c\n`);
  const { answer } = await predict(edited(withEdges, 'nodes', (text) => `${text}a,1,900\nb,2,\nc,3,950\n`));
  whole.answer.rows.forEach(([, mean], node) => expect(answer.rows[node][1]).toBeCloseTo(mean, 2));
  expect(answer.rows.at(-2)[1]).toBeGreaterThan(100);
});

test('a saved model finds its features by name, and names one that is missing', async () => {
  const { whole, predict } = await trainedOn('graph-dgmrf', ring());
  const withOther = edited(ring(), 'nodes', (text) =>
    text.replaceAll(/^(\w+),/gm, (_, id, at) => `${id},${id === 'id' ? 'other' : at},`),
  );
  expect((await predict(withOther)).answer.rows).toEqual(whole.answer.rows);
  const shouting = edited(ring(), 'nodes', (text) => text.replace('height', 'HEIGHT'));
  expect((await predict(shouting)).answer.rows).toEqual(whole.answer.rows);
  await expect(predict(edited(ring(), 'nodes', (text) => text.replace('height', 'depth')))).rejects.toThrow(
    'edges.csv and nodes.csv: this does not fit the saved model. It needs a column of numbers called "height".',
  );
});
