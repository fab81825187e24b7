// An exported file is checked against its own trace. Here it must also give what the run itself predicts.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { tank } from '../../bench/scale/files';
import { float64 } from '../../test/backends';
import { briefly, edited, openOn, tinyData } from '../../test/tiny-runs';
import { momentsOf } from '../data/statistics';
import { broadcastTo, evaluate, randomKey, tensor } from '../engine';
import { examplesOf } from '../engine/onnx/agreement';
import { openSession } from '../engine/onnx/session';
import { exportableOf, onnxOf } from '../notebook/onnx';
import { readSavedModel } from '../notebook/saved-model';
import { descend } from './dynamics/rf-gp-ssm/filter';
import { EXPORTED } from './exported';
import { methods } from './registry';
import { ownState } from './streams/machine';

const near = (values, digits = 3) => Array.from(values, (value) => expect.closeTo(value, digits));

const WITHOUT_CONTROLS = edited({ ...tank(80), controls: [] }, 'series', (text) =>
  text.replaceAll(/,[^,\n]*(?=,[^,\n]*$)/gm, ''),
);

/** `answer` runs the file on its example, but for the inputs that it is given. */
async function exported(id, settings = {}, data = tinyData(id)) {
  const run = await openOn(id, data, { settings: { ...briefly(id), ...settings }, holdout: 0, seed: 3 });
  await run.trainToEnd();
  const file = await onnxOf(exportableOf(run));
  const session = await openSession(file.bytes);
  const examples = await examplesOf(run.network());
  const answer = async (given = {}) => {
    const feeds = file.inputs.map(({ name, shape }) => [
      name,
      { shape, values: Float64Array.from(given[name] ?? examples[name]) },
    ]);
    const outputs = Object.entries(await session.run(Object.fromEntries(feeds)));
    return Object.fromEntries(outputs.map(([name, { values }]) => [name, [...values]]));
  };
  const { data: read, split, method } = run.setup;
  const dispose = () => [run, session].forEach((held) => held[Symbol.dispose]());
  return {
    run,
    file,
    examples,
    answer,
    problem: method.task.problem(read, split),
    [Symbol.dispose]: dispose,
  };
}

test.each([...EXPORTED])('%s: a saved model exports the file of its run', async (id) => {
  using own = await exported(id);
  using opened = await openOn(id, tinyData(id), { trained: await own.run.save(), seed: 3 });
  await opened.trainToEnd();
  expect(Buffer.compare((await onnxOf(exportableOf(opened))).bytes, own.file.bytes)).toBe(0);
});

test('the manual says of every method what it exports, or why it cannot', () => {
  const [offered, refused] = readFileSync('docs/onnx.md', 'utf8').split('### What cannot be exported');
  for (const { id, task } of methods.filter((method) => method.task.id !== 'filtering'))
    expect(EXPORTED.has(id) ? offered : refused, task.id).toContain(`\`${id}\``);
});

test('a method without a network is refused by name', async () => {
  using run = await openOn('arx', tinyData('arx'));
  await expect(onnxOf(exportableOf(run))).rejects.toThrow('arx has no network to export');
});

test.each([
  ['gcn', { scaleRows: true }],
  ['gat', { scaleRows: false }],
  ['graphsage', {}],
  ['appnp', {}],
  ['mlp', {}],
  ['gdc', { passes: 1 }],
  ['gdc', { passes: 1, regulariser: 'dropedge' }],
  ['bgcn-mmsbm', { samples: 1, monteCarloDropout: false }],
  ['bgcn-np', { samples: 1, monteCarloDropout: false }],
  ['bgcn-copy', { samples: 1, monteCarloDropout: false }],
])('%s %o gives the probabilities of its run', async (id, settings) => {
  using own = await exported(id, settings);
  const { probabilities } = await own.run.model.predict(own.problem.known, 'draft');
  expect((await own.answer()).probabilities).toEqual(near(probabilities, 4));
});

test.each([
  ['vgae', {}],
  ['bvgae', {}],
  ['sig-vae', { variant: 'vgae', decoder: 'inner-product' }],
])('%s %o gives the means that score its links', async (id, settings) => {
  using own = await exported(id, settings);
  const { mean } = await own.answer();
  const [, depth] = own.file.outputs[0].shape;
  const pairs = { source: Uint32Array.of(0, 5, 9), target: Uint32Array.of(1, 30, 44) };
  const products = [...pairs.source].map((i, pair) =>
    mean
      .slice(i * depth, (i + 1) * depth)
      .reduce((total, z, k) => total + z * mean[pairs.target[pair] * depth + k], 0),
  );
  expect(products).toEqual(near((await own.run.model.score(pairs, 'draft')).score));
});

test('subgdiff-property gives the prediction of its run, whatever room is spare', async () => {
  using own = await exported('subgdiff-property');
  expect((await own.answer()).mean).toEqual(near((await own.run.model.predict([0])).mean));
});

test.each([
  ['flow-forecast', {}],
  ['flow-forecast', { update: 'bootstrap', cell: 'agcgru' }],
  ['sparse-graph-learning', { graphDraws: 0 }],
])('%s %o gives the forecast of its run, across gaps', async (id, settings) => {
  using own = await exported(id, settings);
  const seen = own.examples.seen.map((one, at) => (at % 5 ? one : 0));
  const values = own.examples.readings.map((value, at) => (seen[at] ? value : NaN));
  const ours = await own.run.model.forecast({ origins: [own.problem.steps], values });
  const { mean, sd } = await own.answer({ seen });
  expect([mean, sd]).toEqual([near(ours.mean), near(ours.sd)]);
});

test.each(['flow-forecast', 'sparse-graph-learning'])(
  '%s takes a covariate in the user’s units',
  async (id) => {
    const windy = edited({ ...tinyData(id), controls: ['wind'] }, 'series', (text) =>
      text.replaceAll(/^(\w+),/gm, (_, time) => `${time},${time === 'time' ? 'wind' : 500 + 2 * time},`),
    );
    using own = await exported(id, id === 'flow-forecast' ? {} : { graphDraws: 0 }, windy);
    const { steps, sites } = own.problem;
    const [rows] = own.file.inputs.find(({ name }) => name === 'context').shape;
    const first = rows > 1 ? steps - own.run.model.window : steps;
    const context = Array.from(
      { length: rows * sites.length },
      (_, at) => 500 + 2 * Math.min(119, first + Math.floor(at / sites.length)),
    );
    const values = own.examples.readings.map((value, at) => (own.examples.seen[at] ? value : NaN));
    const { mean } = await own.run.model.forecast({ origins: [steps], values });
    expect((await own.answer({ context })).mean).toEqual(near(mean));
  },
);

test.each(['envi', 'tgpssm', 'laplace-gpssm'])('%s gives the transition curve of its run', async (id) => {
  using own = await exported(id, { states: 1 }, WITHOUT_CONTROLS);
  const { mean, sd, processSd } = await own.run.model.transitionAt(Float64Array.of(0.7));
  expect(await own.answer({ state: [0.7] })).toEqual({
    mean: near(mean),
    variance: near([sd[0] ** 2 + processSd ** 2]),
    reading: near(mean),
  });
});

test('ffvd gives the transition curve of its run, between two readings', async () => {
  using own = await exported('ffvd', { states: 1 }, WITHOUT_CONTROLS);
  const first = await own.answer();
  const { mean } = await own.run.model.transitionAt(Float64Array.from(first.reading));
  expect((await own.answer({ state: first.mean })).reading).toEqual(near(mean, 1));
});

test.each([
  ['mr-gpssm', { steps: 150, resolutions: '2,1' }],
  ['oenvi', {}],
  // The sizes of `quick`. With the brief ones, these two do not learn the tank well enough.
  ['svmc', { particles: 48, gradientSteps: 3, inducing: 32 }],
  ['rf-gp-ssm', { particles: 32, members: 40 }],
])('%s %o, stepped from the controls alone, follows the tank that it learned', async (id, settings) => {
  using own = await exported(id, settings, tank(400));
  const [{ values: levels }, { values: valves }] = [own.problem.targets[0], own.problem.controls[0]];
  const errors = [];
  for (let [row, state] = [250, undefined]; row < 380; row++) {
    const { mean, reading } = await own.answer({ state, controls: [valves[row]] });
    state = mean;
    if (row > 270) errors.push((reading[0] - levels[row]) ** 2);
  }
  const rmse = Math.sqrt(momentsOf(errors).mean);
  expect(rmse).toBeLessThan(0.3 * momentsOf(levels).sd);
});

/** A streaming method's learner and its last state, and the scalings of the tank's two columns. */
async function streamOf({ run }) {
  const { implementation, settings } = run.setup;
  const { learned } = await readSavedModel({ name: '', bytes: await run.save() });
  const {
    scalings: [level, valve],
    arrays,
  } = learned.stream.state;
  const learner = implementation.online.learner({ scalings: [level], controls: 1, seed: 3 }, settings);
  return { learner, last: ownState(learner, arrays), level, valve };
}

test.each(['gp', 'network'])('svmc with a %s gives its own forecast from one state', async (dynamics) => {
  using own = await exported('svmc', { dynamics }, tank(200));
  const { learner, last, level, valve } = await streamOf(own);
  last.particles = broadcastTo(tensor(own.examples.state), last.particles.shape);
  const { mean } = await evaluate(float64, learner.forecast(last, tensor([1], [1, 1]), randomKey(0)));
  const { reading } = await own.answer({ controls: [valve.centre + valve.scale] });
  expect((reading[0] - level.centre) / level.scale).toBeCloseTo(mean[0], 1);
});

test('rf-gp-ssm gives the moments of the draws of its weightiest member', async () => {
  const DRAWS = 4000;
  using own = await exported('rf-gp-ssm', { layers: '1', keepAndDrop: false }, tank(200));
  const { last, valve } = await streamOf(own);
  const root = broadcastTo(tensor(own.examples.state), [last.logWeights.size, DRAWS, 1]);
  const { inputs } = descend(last.members, root, tensor([1]), last.degrees, randomKey(0));
  const [weights, draws] = await evaluate(float64, [last.logWeights, inputs[1]]);
  const best = weights.indexOf(Math.max(...weights));
  const drawn = momentsOf(draws.subarray(best * DRAWS, (best + 1) * DRAWS));
  const { mean, variance } = await own.answer({ controls: [valve.centre + valve.scale] });
  expect([(mean[0] - drawn.mean) / drawn.sd, Math.sqrt(variance[0]) / drawn.sd]).toEqual(near([0, 1], 1));
});
