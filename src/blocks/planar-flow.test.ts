import fc from 'fast-check';
import { expect, test } from 'vitest';
import { float64 } from '../../test/backends';
import { expectClose, randomArray, randomValues, toTensor } from '../../test/numeric';
import { evaluate, HostRandom, tensor } from '../engine';
import { applyPlanarFlow, newPlanarFlow } from './planar-flow';

test('a new flow is the identity', async () => {
  const start = randomArray([3, 2], 1);
  const { z, logDet } = await evaluate(
    float64,
    applyPlanarFlow(newPlanarFlow(2, 4, new HostRandom(0)), toTensor(start)),
  );
  expectClose(z, start.data, 1e-9);
  expectClose(logDet, [0, 0, 0], 1e-9);
});

test('whatever its weights, the Jacobian’s determinant is positive and is the one that it reports', async () => {
  const step = 1e-6;
  await fc.assert(
    fc.asyncProperty(fc.nat(10_000), async (seed) => {
      const flow = [0, 3, 6].map((at) => {
        const [u, w, b] = [[2], [2], []].map((shape, i) =>
          toTensor(randomArray(shape, seed + at + i, -2, 2)),
        );
        return { u, w, b };
      });
      const [x, y] = randomValues(2, seed + 9);
      const points = tensor([x, y, x + step, y, x, y + step], [3, 2]);
      const { z, logDet } = await evaluate(float64, applyPlanarFlow(flow, points));
      const determinant = ((z[2] - z[0]) * (z[5] - z[1]) - (z[3] - z[1]) * (z[4] - z[0])) / step ** 2;
      expect(determinant).toBeGreaterThan(0);
      expectClose(logDet[0], Math.log(determinant), 1e-3);
    }),
    { seed: 2, numRuns: 20 },
  );
});
