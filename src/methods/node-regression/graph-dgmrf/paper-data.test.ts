import { describe, expect, test } from 'vitest';
import { catalogGraph, preparedGraph } from '../../../../scripts/reproduce/graph-data';
import { float32, float64, gpu } from '../../../../test/backends';
import { contextOn, fitOn, hasPaperData } from '../../../../test/node-problems';
import { expectClose } from '../../../../test/numeric';
import { graphOperators } from '../../../blocks/graph-operators';
import { NO_SCALING } from '../../../blocks/scaling';
import { edgeCount } from '../../../data/graph';
import { evaluate, tensor } from '../../../engine';
import { logDet, summariseSpectrum } from '../../../kernels';
import { seriesSpectrum } from '../../../kernels/logdet/logdet';
import { modelMaker } from './model';

describe.skipIf(!hasPaperData)('on the paper’s data', { tags: ['long'] }, () => {
  test('Chameleon has the paper’s graph and mask, and the known log-determinants', async () => {
    const { data, split } = await catalogGraph('wikipedia-chameleon');
    expect([data.graph.size, edgeCount(data.graph), split.heldOut.length]).toEqual([2277, 31_371, 1138]);
    expect(split.heldOut.slice(0, 5)).toEqual([57, 1996, 1263, 482, 1339]);

    const { normalised } = graphOperators(data.graph, 'none');
    const at = (spectrum, backend = float64) =>
      evaluate(backend, logDet(spectrum, tensor([-0.5, -0.9, -0.99])));
    const eigen = await summariseSpectrum(float64, normalised, 'eigen', 0);
    const exact = [-16.80394, -72.74973, -107.0883];
    const truncated = [-16.80394, -72.74684, -105.6079];
    expectClose(await at(eigen), exact, 1e-6);
    expectClose(await at(eigen, gpu), exact, 1e-4);
    const traces = Array.from({ length: 50 }, (_, k) =>
      eigen.nodes.reduce((total, value) => total + value ** (k + 1), 0),
    );
    expectClose(await at(seriesSpectrum(traces)), truncated, 1e-6);
    expectClose(await at(await summariseSpectrum(float32, normalised, 'series', 0)), truncated, 0.015);
    expectClose(await at(await summariseSpectrum(float32, normalised, 'lanczos', 0)), exact, 0.03);
  });

  const solve = async (layers, backend, posteriorSamples) => {
    const { data, arrays } = await preparedGraph(`layers${layers}`);
    const structure = { operators: graphOperators(data.graph, 'none') };
    const truth = {
      layers: Array.from({ length: layers }, () => ({ alpha: 1.2, rho: -1 / 1.2, gamma: 1, bias: 0 })),
      noiseSd: 0.01,
    };
    const model = modelMaker(
      { graph: data.graph, structure, scaling: NO_SCALING, posteriorSamples },
      contextOn(backend),
    )(truth);
    const { mean, sd, warnings } = await model.predict(
      data.target.values.map((value, i) => (arrays.observed.values[i] ? value : NaN)),
      'full',
    );
    expect(warnings).toEqual([]);
    expectClose(mean, arrays.true_post_mean.values, 1e-5);
    const errors = [...sd].flatMap((value, i) =>
      arrays.observed.values[i] ? [] : [(value / arrays.true_post_std.values[i] - 1) ** 2],
    );
    return Math.sqrt(errors.reduce((a, b) => a + b) / errors.length);
  };

  test.each([1, 2, 3])(
    'the true posterior of %i layers is found, in float64 and in float32 shaders',
    async (layers) => {
      // 1/√200 is 7.07%, and 750 nodes estimate that to within 0.2%.
      expect(await solve(layers, float64, 100)).toBeLessThan(0.076);
      expect(await solve(layers, gpu, 100)).toBeLessThan(0.076);
    },
  );

  test('sixteen times the draws give a quarter of the error', async () => {
    expect((await solve(1, float64, 1600)) / (await solve(1, float64, 100))).toBeCloseTo(0.25, 1);
  });

  test('quick reaches the published error and bound of three layers', async () => {
    const choices = { settings: { layers: 3, logDet: 'lanczos' } };
    const { metrics, values } = await fitOn(
      'graph-dgmrf',
      catalogGraph('wikipedia-chameleon'),
      float32,
      choices,
    );
    expect(Math.abs(metrics.rmse / 1.511 - 1)).toBeLessThan(0.02);
    expect(values.elbo).toBeGreaterThan(-0.981 - 0.002);
  });

  test('the baselines give the published figures', async () => {
    const chameleon = await catalogGraph('wikipedia-chameleon');
    const scores = async (method, loaded) =>
      (await fitOn(method, loaded, float32, { preset: 'paper' })).metrics;
    expect((await scores('label-propagation', chameleon)).rmse).toBeCloseTo(2.1023, 4);
    expect((await scores('label-propagation', await preparedGraph('california'))).rmse).toBeCloseTo(
      0.069893,
      6,
    );
    const { rmse, crps } = await scores('igmrf', chameleon);
    expect(rmse).toBeCloseTo(1.805, 3);
    expect(crps).toBeCloseTo(1.03, 2);
  });
});
