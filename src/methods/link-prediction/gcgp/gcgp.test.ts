import { expect, test } from 'vitest';
import { float32, float64 } from '../../../../test/backends';
import { linkData, smallLinks, testLinkMethod } from '../../../../test/link-methods';
import { fitOn } from '../../../../test/node-problems';
import { expectClose } from '../../../../test/numeric';
import { buildGraph, edgesOf, relativeWeights, weightedDegrees } from '../../../data/graph';
import { featuresOf } from '../../../data/network/features';
import { add, compile, div, less, where, zeros } from '../../../engine';
import { splitLinks } from '../../../tasks/link-prediction/split';
import { resolveSettings, settingsSchema } from '../../settings';
import { gcgp } from '.';
import { check } from './limits';
import { groupRelevance } from './pictures';
import { covarianceByHops } from './prior-pictures';
import { advanced, clipping, klWeight, scheduleStart } from './schedule';

const brief = {
  steps: 6,
  rate: 0.01,
  inducing: 6,
  hiddenInducing: 4,
  units: 2,
  dimensions: 4,
  walks: 2,
  samples: 3,
};
const fit = (settings, loaded = smallLinks({ hasFeatures: true })) =>
  fitOn('gcgp', loaded, float32, { settings: { ...brief, ...settings } });
const probabilities = ({ predictions }) => predictions.rows.map((row) => row[2]);
const areSound = (result) => probabilities(result).every((p) => p >= 0 && p <= 1);

testLinkMethod('gcgp', { brief: { ...brief, depth: 2 }, learns: { steps: 80 } });

test('each variant is another model, and the same seed repeats it', async () => {
  const variants = [
    {},
    { convolve: false },
    { inputs: 'features' },
    { inputs: 'node2vec' },
    { injectNegatives: true },
    { wholeUpTo: 0 },
    { components: 1 },
    { depth: 2 },
    { depth: 2, skip: false },
    { depth: 2, convolve: false },
    { depth: 3, wholeUpTo: 0 },
    { depth: 4 },
  ];
  const results = [];
  for (const variant of variants) results.push(await fit(variant));
  expect(results.every(areSound)).toBe(true);
  expect(new Set(results.map((result) => probabilities(result).join())).size).toBe(variants.length);
  expect(probabilities(await fit({ wholeUpTo: 0 }))).toEqual(probabilities(results[5]));
  expect(results[0].values.lambda1).not.toBeCloseTo(0.5, 2);
  expect(results[1].values).toMatchObject({ lambda1: 0, lambda2: 0 });
});

test('held-out edges do not reach the neighbour sampler or the injected non-links', async () => {
  const settings = { wholeUpTo: 0, injectNegatives: true };
  const [before, after] = [
    await fit(settings, smallLinks()),
    await fit(settings, smallLinks({ hidden: [7, 8, 33, 70] })),
  ];
  expect(after.tables.scores).toEqual(before.tables.scores);
});

test.each(['minimum', 'maximum'])('all numeric settings at their %s give probabilities', async (end) => {
  const ranged = Object.entries(settingsSchema(gcgp).properties).filter(([, schema]) => end in schema);
  const settings = Object.fromEntries(ranged.map(([name, schema]) => [name, schema[end]]));
  const cheaper = end === 'maximum' ? { steps: 20, walks: 1, samples: 2 } : { depth: 2 };
  expect(areSound(await fit({ ...settings, ...cheaper }))).toBe(true);
});

test('features that are all alike give probabilities', async () => {
  const { data, split } = smallLinks();
  const { features } = linkData(
    data.ids.map(() => []),
    { features: [data.ids.map(() => 1)] },
  );
  expect(areSound(await fit({ inputs: 'features', depth: 2 }, { data: { ...data, features }, split }))).toBe(
    true,
  );
});

test('training stops once the ELBO has not risen for `patience` epochs', async () => {
  const { steps } = await fit({ steps: 5000, epochs: 5000, patience: 1, rate: 0.5 });
  expect(steps).toBeLessThan(1000);
});

test('the KL term waits for a tenth less loss and then follows x⁵; long gradients are cut to the first ones’ mean', async () => {
  const timing = { steps: 3000, stepsPerEpoch: 1 };
  using program = await compile(
    float64,
    { schedule: scheduleStart(), step: zeros([]) },
    ({ schedule, step }) => {
      const [loss, length] = [where(less(step, 30), div(100, add(step, 1000)), 0.08), add(step, 1)];
      return {
        state: { schedule: advanced(schedule, loss, length, step, timing), step: add(step, 1) },
        output: [klWeight(schedule, timing), clipping(schedule, length, step, timing)],
      };
    },
  );
  const seen = [];
  for (const steps of [20, 11, 50, 100]) {
    await program.run(steps);
    seen.push(...(await program.output()).map(([value]) => value));
  }
  expectClose(seen, [0, 1, 0, 10.5 / 31, 0.5 ** 5, 10.5 / 81, 1, 10.5 / 181], 1e-12);
});

test('the views show the prior smoothing with λ, and the inducing graph moving', async () => {
  const { maps, pictures } = await fit({ depth: 2, steps: 20 });
  const { data, split } = smallLinks();
  const { training } = splitLinks(data, { split, seed: 0 });
  const { source, target } = edgesOf(training);
  const degrees = weightedDegrees({ ...training, weight: relativeWeights(training) });
  // S evens out g / √(degree + 1), so this is the Dirichlet energy that it lowers.
  const roughness = ({ values }) => {
    const even = values.map((value, i) => value / Math.sqrt(degrees[i] + 1));
    return source.reduce((total, i, edge) => total + (even[i] - even[target[edge]]) ** 2, 0);
  };
  expect(roughness(maps[0].frames.at(-1))).toBeLessThan(roughness(maps[0].frames[0]) / 2);
  expect(pictures.map(({ title }) => title)).toEqual([
    'Inducing graph',
    'Learned λ',
    'Relevance of the groups',
    'Prior covariance',
  ]);
  const { frames } = pictures[0];
  expect(frames.map(({ label }) => label)).toEqual(['1', '10', '20']);
  expect(frames[2].layers[2].x).not.toEqual(frames[0].layers[2].x);
  expect(structuredClone(pictures)).toEqual(pictures);
});

test('covariance is averaged by hops, and relevance by group', () => {
  expect(
    covarianceByHops(Float64Array.of(2, 3, 5, 7, 11), [{ node: 0, hops: Float64Array.of(0, 1, 1, 2, -1) }]),
  ).toEqual([4, 8, 14]);
  const link = { kernel: { logLengths: Float64Array.of(1, 1, 2, 4, 0.5, 0.25).map(Math.log) } };
  expectClose(groupRelevance({ hidden: [{}], link }, 3)[0], [1, 0.375, 3], 1e-12);
});

test('a graph that is too large, or has too great a hub, is refused with a method that can take it', () => {
  const problemOf = (size, sourceOf) => {
    const target = Array.from({ length: size - 1 }, (_, i) => i + 1);
    return {
      graph: buildGraph(size, { source: target.map(sourceOf), target }).graph,
      features: featuresOf(size, []),
    };
  };
  const [quick, paper] = ['quick', 'paper'].map((preset) => resolveSettings(gcgp, preset, {}));
  const path = problemOf(20_000, (node) => node - 1);
  expect(() => check(path, quick)).not.toThrow();
  expect(() =>
    check(
      problemOf(50_001, (node) => node - 1),
      quick,
    ),
  ).toThrow(/50,000 nodes.*vgae/);
  expect(() => check(path, paper)).toThrow(/million numbers.*vgae/);
  expect(() =>
    check(
      problemOf(20_000, () => 0),
      quick,
    ),
  ).toThrow(/400 million paths.*vgae/);
});
