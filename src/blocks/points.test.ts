import { expect, test } from 'vitest';
import { matrixOf, sparseOf } from '../../test/dense';
import { expectClose } from '../../test/numeric';
import { HostRandom, tensor } from '../engine';
import { kMeans, medianDistance, pointsFrom, principalDirections } from './points';

const onLine = (values) => ({ count: values.length, depth: 1, values: Float64Array.from(values) });

test('k-means finds the means of separate clusters', () => {
  const { values } = kMeans(onLine([0, 1, 2, 100, 104, -50, -51]), 3, new HostRandom(0));
  expectClose(values.toSorted(), [-50.5, 1, 102], 1e-12);
});

test('points that coincide have their own place as every centre, and a distance of 1', () => {
  expect([...kMeans(onLine([7, 7, 7]), 2, new HostRandom(0)).values]).toEqual([7, 7]);
  expect(medianDistance(onLine([7, 7, 7]), new HostRandom(0))).toBe(1);
});

test('the median distance within an even spread over [0, 1] is 1 − √½', () => {
  const points = onLine(Array.from({ length: 1000 }, (_, i) => i / 1000));
  expectClose(medianDistance(points, new HostRandom(0)), 1 - Math.SQRT1_2, 0.02);
});

test('principal directions are the axes of a turned and shifted box, dense or sparse', async () => {
  const axes = [
    [0.6, 0.8, 0],
    [0, 0, 1],
    [-0.8, 0.6, 0],
  ];
  const corners = matrixOf(8, 3, (corner, d) =>
    [5, 2, 0.5].reduce((total, side, k) => total + ((corner >> k) % 2 ? side : -side) * axes[k][d], 9),
  );
  for (const x of [tensor(corners.flat(), [8, 3]), sparseOf(corners)]) {
    const { values } = await pointsFrom(principalDirections(x, 2));
    expectClose(values.map(Math.abs), [0.6, 0, 0.8, 0, 0, 1], 1e-4);
  }
});
