import { expect, test } from 'vitest';
import { spring } from '../../../bench/scale/files';
import { testSavedModel, trainedOn } from '../../../test/saved-models';
import { moved, renamed, slowed, withRows } from '../../../test/series-tables';
import { edited, finish, openOn, tinyData } from '../../../test/tiny-runs';
import { openNodeGpu } from '../../cli/gpu';
import { vettedGpu } from '../../kernels/device/verdict';
import { methods } from '../registry';

const loose = () => tinyData('kalman');
const short = () => withRows(loose(), (rows) => rows.slice(0, 8));

testSavedModel('kalman');
testSavedModel('kalman', { settings: { optimiser: 'em', learnSteps: 6 } });
testSavedModel('ekf', { settings: { smooth: true } });
for (const id of ['bootstrap', 'smcmc-flow'])
  testSavedModel(id, { settings: { learnSteps: 2 }, data: short });

// The others share the loop of bootstrap, and its checkpoints.
for (const { id, task } of methods)
  if (task.id === 'filtering' && !['kalman', 'ekf', 'bootstrap', 'smcmc-flow'].includes(id))
    testSavedModel(id, { settings: { learnSteps: 2 }, data: short, resumes: false });

test('on a GPU, which filters several rows at once, a pass goes on from within a batch', async () => {
  const forgetful = { runtime: 'test', read: async () => undefined, write: async () => {} };
  const openGpu = vettedGpu(openNodeGpu, forgetful);
  const run = (checkpoints, onReport?) =>
    finish(openOn('ekf', spring(12), { backend: 'webgpu', host: { openGpu, checkpoints } }), onReport);
  const written = [];
  const whole = await run({ ...forgetful, seconds: 0, write: async (bytes) => written.push(bytes) });
  for (const row of [5, 6]) {
    const steps = [];
    const read = async () => ({ name: 'checkpoint', bytes: written[row] });
    expect((await run({ ...forgetful, read }, ({ step }) => void steps.push(step))).answer).toEqual(
      whole.answer,
    );
    expect(steps.find((step) => step > 0)).toBe(row + 1);
  }
});

test('a fixed model has nothing to save', async () => {
  expect((await finish(openOn('ekf', spring(10)))).model).toBeUndefined();
});

test('a saved model filters a new series as its equations do with the learned value written in', async () => {
  const { whole, predict } = await trainedOn('kalman', loose());
  const other = moved(withRows(spring(50), (rows) => rows.slice(35)));
  const fixed = edited(other, 'model', (text) => text.replace('- 0.1*place', `- ${whole.values.k}*place`));
  const { answer } = await finish(openOn('kalman', fixed, { holdout: 0 }));
  const near = answer.rows.map(([time, state, ...moments]) => [
    time,
    state,
    ...moments.map((value) => expect.closeTo(value, 9)),
  ]);
  expect((await predict({ files: { series: other.files.series } })).answer.rows).toEqual(near);
});

test('a saved model may start from another state, and be written with other spaces', async () => {
  const { predict } = await trainedOn('kalman', loose());
  const known = edited(loose(), 'model', (text) =>
    text.replace('"mean":0,"sd":1', '"mean":7,"sd":0.0001').replace(' - k', '-k'),
  );
  expect((await predict(known)).answer.rows[0][2]).toBeCloseTo(7, 2);
});

test.each([
  [renamed(loose(), 'y', 'z'), 'spring.csv', 'It needs the column "y"'],
  [slowed(loose()), 'spring.csv', 'It was trained on a time step of 1, and this has one of 5.'],
  [
    edited(loose(), 'model', (text) => text.replace('0.95', '0.5')),
    'spring.json',
    'It was learned with a model that differs in its transition.',
  ],
])('what does not fit is refused: %#', async (data, file, cause) => {
  const { predict } = await trainedOn('kalman', loose());
  await expect(predict(data)).rejects.toThrow(`${file}: this does not fit the saved model. ${cause}`);
});
