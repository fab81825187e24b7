import { describe, expect, test } from 'vitest';
import { backends } from '../../../../test/backends';
import { apply, dot, invert } from '../../../../test/dense';
import { degreesOf, randomAdjacency } from '../../../../test/graphs';
import { fitOn, graphOf, nodeData } from '../../../../test/node-problems';
import { expectClose, randomValues } from '../../../../test/numeric';
import { graphOperators } from '../../../blocks/graph-operators';
import { NO_SCALING, toModelUnits } from '../../../blocks/scaling';
import { momentsOf } from '../../../data/statistics';
import { compileLikelihood } from './likelihood';

const SIZE = 60;
const adjacency = randomAdjacency(SIZE, 3, 0.03);
const degrees = degreesOf(adjacency);
const values = randomValues(SIZE, 4).map((noise, i) => (i % 3 === 0 ? NaN : Math.sin(i / 6) + 0.5 * noise));
const seen = [...values.keys()].filter((i) => i % 3 !== 0);
const precision = (kappa, diagonal) =>
  adjacency.map((row, i) =>
    row.map((weight, j) => (i === j ? kappa * degrees[i] + diagonal(i) : -kappa * weight)),
  );

function denseLogLikelihood({ kappa, noiseSd }) {
  const K = invert(precision(kappa, () => 1e-7)).inverse;
  const { inverse, logDet } = invert(seen.map((i) => seen.map((j) => K[i][j] + noiseSd ** 2 * (i === j))));
  const y = seen.map((i) => values[i]);
  return -(logDet + dot(y, apply(inverse, y))) / 2;
}

describe.each(backends)('on $label', ({ backend, tolerance }) => {
  test('the likelihood follows the dense Gaussian, and the profiled κ is the best for its ratio', async () => {
    const graph = graphOf(adjacency);
    using likelihood = await compileLikelihood(
      backend,
      graph,
      graphOperators(graph, 'as-given'),
      toModelUnits(Float64Array.from(values), NO_SCALING),
      0,
    );
    const candidates = [
      await likelihood.at(0.1),
      await likelihood.at(0.001, 5),
      await likelihood.at(1, 0.2),
      await likelihood.at(10, 30),
    ];
    const gaps = candidates.map((candidate) => candidate.logLikelihood - denseLogLikelihood(candidate));
    // The candidates differ by tens of nats; the probes leave a fraction of one.
    expect(Math.max(...gaps) - Math.min(...gaps)).toBeLessThan(0.5);
    const at = (factor) =>
      denseLogLikelihood({
        kappa: factor * candidates[0].kappa,
        noiseSd: candidates[0].noiseSd / Math.sqrt(factor),
      });
    expect(at(1)).toBeGreaterThan(Math.max(at(0.99), at(1.01)));
  });

  const tags = backend.name === 'webgpu' ? ['long'] : [];
  test('the posterior is the dense one at the chosen parameters', { tags }, async () => {
    const settings = { search: 'grid', posteriorSamples: 2000, epsilon: 1e-4 };
    const {
      mean,
      sd,
      values: { kappa, noiseSd },
    } = await fitOn('igmrf', nodeData(adjacency, values), backend, { settings });
    const centre = momentsOf(values).mean;
    const covariance = invert(precision(kappa, (i) => 1e-4 + seen.includes(i) / noiseSd ** 2)).inverse;
    const expected = apply(
      covariance,
      values.map((value) => (value - centre) / noiseSd ** 2 || 0),
    );
    expectClose(
      mean,
      expected.map((value) => value + centre),
      1e-7 + tolerance,
    );
    expectClose(
      sd.map((value, i) => value / Math.sqrt(covariance[i][i] + noiseSd ** 2)),
      values.map(() => 1),
      0.055,
    );
  });
});
