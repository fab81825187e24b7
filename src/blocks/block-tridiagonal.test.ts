import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { backends, float64 } from '../../test/backends';
import { expectClose, expectGradients, randomArray, toTensor } from '../../test/numeric';
import { add, compile, evaluate, full, mul, tensor } from '../engine';
import { cholesky, choleskyLogDet, choleskySolve, eye, symmetrised } from '../kernels';
import {
  bandDraws,
  bandFactor,
  bandLogDet,
  bandSolve,
  inverseBlocks,
  isPositiveDefinite,
} from './block-tridiagonal';

const randomBlocks = (T, batch, d, seed) => [
  randomArray([T, batch, d, d], seed),
  randomArray([T - 1, batch, d, d], seed + 1),
];

/** Its diagonal dominates, so it is positive definite. */
const matrixOf = ([diagonal, above]) => ({
  diagonal: add(symmetrised(diagonal), mul(eye(diagonal.shape[2]), 3.1 * diagonal.shape[2])),
  above,
});

/** [time, batch, d, columns] as [batch, time · d, columns]. */
function byBatch(values, T, batch) {
  const size = values.length / T / batch;
  return Array.from(values, (_, i) => {
    const [n, t] = [Math.floor(i / size / T), Math.floor(i / size) % T];
    return values[(t * batch + n) * size + (i % size)];
  });
}

async function expectDenseResults(backend, tolerance, { T, batch, d, seed }) {
  const matrix = matrixOf(randomBlocks(T, batch, d, seed).map(toTensor));
  const blocks = await evaluate(float64, matrix);
  const side = T * d;
  const entries = Array.from({ length: batch * side * side }, (_, place) => {
    const n = Math.floor(place / side / side);
    const [i, j] = [Math.floor(place / side) % side, place % side].toSorted((a, b) => a - b);
    const t = Math.floor(i / d);
    const from = [blocks.diagonal, blocks.above][Math.floor(j / d) - t];
    return from?.[((t * batch + n) * d + (i % d)) * d + (j % d)] ?? 0;
  });
  const right = randomArray([T, batch, d, 2], seed + 2);
  const L = cholesky(tensor(entries, [batch, side, side]));
  const dense = await evaluate(float64, {
    logDet: choleskyLogDet(L),
    solution: choleskySolve(L, tensor(byBatch(right.data, T, batch), [batch, side, 2])),
    inverse: choleskySolve(L, eye(side)),
  });

  const factor = bandFactor(matrix);
  const units = Array.from({ length: T * batch * d * side }, (_, i) =>
    Number(Math.floor(i / (batch * d * side)) * d + (Math.floor(i / side) % d) === i % side),
  );
  const banded = await evaluate(backend, {
    isPositive: isPositiveDefinite(factor),
    logDet: bandLogDet(factor),
    solution: bandSolve(factor, toTensor(right)),
    blocks: inverseBlocks(factor),
    root: bandDraws(factor, tensor(units, [T, batch, d, side])),
  });
  expect([...banded.isPositive]).toEqual(Array(batch).fill(1));
  expectClose(banded.logDet, dense.logDet, tolerance);
  expectClose(byBatch(banded.solution, T, batch), dense.solution, tolerance);
  const isOnDiagonal = (_, i) => Math.floor((i % side) / d) === Math.floor(i / side / d) % T;
  expectClose(byBatch(banded.blocks, T, batch), dense.inverse.filter(isOnDiagonal), tolerance);

  // Draws are linear in the noise, so those of the unit vectors are a square root of their covariance.
  const root = byBatch(banded.root, T, batch);
  const rowOf = (row) => root.slice(row * side, (row + 1) * side);
  const covariance = entries.map((_, place) => {
    const other = rowOf(Math.floor(place / side / side) * side + (place % side));
    return rowOf(Math.floor(place / side)).reduce((total, value, k) => total + value * other[k], 0);
  });
  expectClose(covariance, dense.inverse, tolerance);
}

describe.each(backends)('on $label', ({ backend, tolerance }) => {
  test('log det, solve, inverse blocks and the covariance of draws match dense Cholesky', () =>
    expectDenseResults(backend, tolerance, { T: 8, batch: 3, d: 2, seed: 1 }));

  test('two negative pivots are caught, though the determinant is positive', async () => {
    // In the second matrix, every diagonal entry is positive and the pivots are 1, −3, 1, −3.
    const matrix = { diagonal: full([4, 2, 1, 1], 1), above: tensor([0.5, 2, 0, 0, 0.5, 2], [3, 2, 1, 1]) };
    expect([...(await evaluate(backend, isPositiveDefinite(bandFactor(matrix))))]).toEqual([1, 0]);
  });
});

test('first and second derivatives match finite differences', () =>
  expectGradients(
    float64,
    ([diagonal, above, right]) => {
      const factor = bandFactor(matrixOf([diagonal, above]));
      return [bandLogDet(factor), bandSolve(factor, right), inverseBlocks(factor)];
    },
    [...randomBlocks(3, 1, 2, 4), randomArray([3, 1, 2, 1], 9)],
    1e-11,
  ));

test('any length, batch and block size matches dense Cholesky', () => {
  const upTo = (max) => fc.integer({ min: 1, max });
  return fc.assert(
    fc.asyncProperty(fc.record({ T: upTo(7), batch: upTo(3), d: upTo(4), seed: fc.nat(1000) }), (sizes) =>
      expectDenseResults(float64, 1e-11, sizes),
    ),
    { seed: 1, numRuns: 15 },
  );
});

test('memory grows linearly with the length', async () => {
  const bytesAt = async (T) => {
    const factor = bandFactor(matrixOf(randomBlocks(T, 1, 2, 1).map(toTensor)));
    using program = await compile(float64, undefined, (state) => ({ state, output: inverseBlocks(factor) }));
    return program.plan.bytes;
  };
  expect((await bytesAt(4000)) / (await bytesAt(1000))).toBeLessThan(4.1);
});
