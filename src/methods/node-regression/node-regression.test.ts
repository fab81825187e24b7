// What every node-regression method must do.
import { describe, expect, test } from 'vitest';
import { float32, gpu } from '../../../test/backends';
import { matrixOf } from '../../../test/dense';
import { randomAdjacency } from '../../../test/graphs';
import { fitOn, nodeData } from '../../../test/node-problems';
import { expectClose, randomValues } from '../../../test/numeric';
import { momentsOf } from '../../data/statistics';
import { methods } from '../registry';

const adjacency = randomAdjacency(40, 1);
const values = randomValues(40, 2).map((noise, i) => Math.sin(i / 5) + 0.3 * noise);
const heldOut = [2, 3, 11, 17, 30];

describe.each(methods.filter(({ task }) => task.id === 'node-regression'))(
  '$id',
  ({ id, settings: schema }) => {
    const settings = 'steps' in schema.shape ? { steps: 200 } : {};
    const fit = (loaded, backend = float32, preset = 'quick') =>
      fitOn(id, loaded, backend, { settings, preset });

    test.each(['quick', 'paper'])('changing held-out values changes no prediction (%s)', async (preset) => {
      const features = [randomValues(40, 3)];
      const honest = await fit(nodeData(adjacency, values, { heldOut, features }), float32, preset);
      const spoiled = await fit(
        nodeData(
          adjacency,
          values.map((value, i) => (heldOut.includes(i) ? 1e6 : value)),
          { heldOut, features },
        ),
        float32,
        preset,
      );
      expect(spoiled.predictions).toEqual(honest.predictions);
      expect(spoiled.metrics.rmse).toBeGreaterThan(1e5);
    });

    test('the units of the values and weights, and a large offset, change nothing', async () => {
      const plain = await fit(nodeData(adjacency, values, { heldOut }));
      const heavy = adjacency.map((row) => row.map((weight) => 1e9 * weight));
      const shifted = await fit(
        nodeData(
          heavy,
          values.map((value) => 1e13 + 1000 * value),
          { heldOut },
        ),
      );
      expectClose(
        shifted.mean.map((value) => (value - 1e13) / 1000),
        plain.mean,
        1e-3,
      );
      expectClose(
        shifted.sd.map((value) => value / 1000),
        plain.sd,
        1e-3,
      );
    });

    describe.each([float32, gpu])('on $name', (backend) => {
      test('nodes with no path to a known value get the mean and spread of the data', async () => {
        // Nodes 40 and 41 are isolated, and 42 and 43 are joined only to each other.
        const wider = matrixOf(44, 44, (i, j) => adjacency[i]?.[j] ?? Number(i + j === 85));
        const known = [...values, 0.5, NaN, NaN, NaN];
        const { mean, sd, warnings } = await fit(nodeData(wider, known), backend);
        const overall = momentsOf(known);
        expectClose(mean.subarray(41), [overall.mean, overall.mean, overall.mean], 1e-9);
        expectClose(sd.subarray(41), [overall.sd, overall.sd, overall.sd], 1e-9);
        expect(warnings).toEqual([expect.stringContaining('3 nodes with no path')]);
      });

      test('constant values give that constant', async () => {
        const { mean } = await fit(
          nodeData(
            adjacency,
            values.map(() => 7),
            { heldOut },
          ),
          backend,
        );
        expectClose(
          mean,
          values.map(() => 7),
          0.01,
        );
      });

      test('two known values on three nodes are enough', async () => {
        const { mean, sd } = await fit(
          nodeData(
            [
              [0, 1, 0],
              [1, 0, 1],
              [0, 1, 0],
            ],
            [1, NaN, 3],
          ),
          backend,
        );
        expect(Math.abs(mean[1] - 2)).toBeLessThan(0.5);
        expect(sd[1]).toBeGreaterThan(0);
      });
    });
  },
);
