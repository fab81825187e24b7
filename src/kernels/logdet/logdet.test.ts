import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { logDet, logDetMethodFor, seriesErrorBound, summariseSpectrum } from '..';
import { backends, float64 } from '../../../test/backends';
import { invert, matrixOf, sparseOf } from '../../../test/dense';
import { normalisedAdjacency, randomAdjacency } from '../../../test/graphs';
import { expectClose, expectGradients } from '../../../test/numeric';
import { evaluate, grad, sum, tensor } from '../../engine';
import { eigenvalues } from './eigenvalues';

const denseLogDet = (matrix, rho) =>
  invert(matrix.map((row, i) => row.map((value, j) => Number(i === j) + rho * value))).logDet;
const ring = (size) => matrixOf(size, size, (i, j) => ([1, size - 1].includes(Math.abs(i - j)) ? 0.5 : 0));
const ascending = (values) => values.toSorted((a, b) => a - b);

test('the eigenvalues of a ring are cosines, and those of a star are −1, 1 and zeros', async () => {
  const cosines = Array.from({ length: 101 }, (_, k) => Math.cos((2 * Math.PI * k) / 101));
  expectClose(ascending(await eigenvalues(sparseOf(ring(101)))), ascending(cosines), 1e-13);
  const star = normalisedAdjacency(matrixOf(30, 30, (i, j) => Number((i === 0) !== (j === 0))));
  expectClose(
    ascending(await eigenvalues(sparseOf(star))),
    [-1, ...Array.from({ length: 28 }, () => 0), 1],
    1e-13,
  );
});

test('the eigenvalue method equals the dense determinant on any graph', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 40 }),
      fc.nat(),
      fc.double({ min: -0.999, max: 0.999, noNaN: true }),
      async (size, seed, rho) => {
        const matrix = normalisedAdjacency(randomAdjacency(size, seed));
        const spectrum = await summariseSpectrum(float64, sparseOf(matrix), 'eigen', 0);
        expectClose(
          await evaluate(float64, logDet(spectrum, tensor([rho]))),
          denseLogDet(matrix, rho),
          1e-10,
        );
      },
    ),
  );
});

test('the method is chosen by size', () => {
  expect([2277, 20_536, 126_652].map(logDetMethodFor)).toEqual(['eigen', 'lanczos', 'lanczos']);
});

test('the bound on the series is its tail for a spectrum of ones', () => {
  const tail = Array.from({ length: 2000 }, (_, i) => 0.95 ** (i + 51) / (i + 51)).reduce((a, b) => a + b);
  expectClose(seriesErrorBound(10, -0.95), 10 * tail, 1e-12);
});

describe.each(backends)('on $label', ({ backend, tolerance }) => {
  const rhos = [-0.9, -0.3, 0.01, 0.8];

  // The random methods get about three standard errors.
  test.each([
    ['eigen', 0],
    ['lanczos', 0.025],
    ['series', 0.025],
  ])('%s gives the closed form of a ring', async (method, error) => {
    const size = 400;
    const spectrum = await summariseSpectrum(backend, sparseOf(ring(size)), method, 1);
    const values = await evaluate(backend, logDet(spectrum, tensor(rhos)));
    const ratios = rhos.map((rho, i) => values[i] / (size * Math.log((1 + Math.sqrt(1 - rho * rho)) / 2)));
    expectClose(ratios, [1, 1, 1, 1], error + 100 * tolerance);
  });

  test.each(['eigen', 'lanczos', 'series'])(
    '%s has the right gradients, also where the probes run out of room',
    async (method) => {
      const spectrum = await summariseSpectrum(
        backend,
        sparseOf(normalisedAdjacency(randomAdjacency(7, 2))),
        method,
        1,
      );
      await expectGradients(
        backend,
        ([rho]) => logDet(spectrum, rho),
        [{ shape: [4], data: rhos }],
        tolerance,
      );
    },
  );

  test('value and slope stay finite where ρ has rounded to −1', async () => {
    const total = (rho) => sum(logDet({ nodes: [1, 0], weights: [1, 1], coefficients: [] }, rho));
    const results = await evaluate(backend, [total(tensor([-1])), grad(total)(tensor([-1]))]);
    expect(results.map(([value]) => Number.isFinite(value))).toEqual([true, true]);
  });
});
