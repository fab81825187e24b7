import { expect, test } from 'vitest';
import { float64 } from '../../../test/backends';
import { expectClose } from '../../../test/numeric';
import {
  add,
  broadcastTo,
  evaluate,
  full,
  matmul,
  mean,
  normal,
  randomKey,
  reshape,
  scan,
  sum,
  tensor,
  zeros,
} from '../../engine';
import { diagonalMatrix, kalmanFilter } from '../../kernels';
import { crossCovariance, predictEnsemble, updateEnsemble } from './ensemble';

const noise = (seed, ...shape) => normal(randomKey(seed), shape);

test('the filter converges to the Kalman filter like N^−½, through partly missing rows', async () => {
  const A = tensor([1, 0, 0.1, 0, 0, 1, 0, 0.1, 0, 0, 1, 0, 0, 0, 0, 1], [4, 4]);
  const [Q, R, rows] = [tensor([0.01, 0.01, 0.1, 0.1]), tensor([0.25, 0.5]), 12];
  const y = noise(0, rows, 2, 1);
  const mask = tensor(
    Array.from({ length: 2 * rows }, (_, i) => Number(i % 5 !== 3)),
    y.shape,
  );
  const system = {
    noiseVariance: R,
    transition: (x) => ({ mean: matmul(A, x), variance: reshape(Q, [4, 1]) }),
  };
  const H = tensor([1, 0, 0, 0, 0, 1, 0, 0], [2, 4]);
  const model = {
    A,
    b: zeros([4, 1]),
    Q: diagonalMatrix(Q),
    H,
    d: zeros([2, 1]),
    R: diagonalMatrix(R),
    m1: zeros([4, 1]),
    P1: diagonalMatrix(Q),
  };
  const exact = await evaluate(float64, kalmanFilter(model, { y, mask }));

  const series = 40;
  const errorsWith = async (count) => {
    const [ys, masks] = [y, mask].map((x) => broadcastTo(x, [rows, 2, series]));
    const { carry, outputs } = scan(
      (before, row) => {
        const { particles, logLikelihood } = updateEnsemble(
          system,
          predictEnsemble(system, before, row),
          row,
        );
        return { carry: particles, output: logLikelihood };
      },
      zeros([4, series, count]),
      {
        y: ys,
        mask: masks,
        controls: zeros([rows, 0, series]),
        processNoise: noise(1, rows, 4, series, count),
        readingNoise: noise(2, rows, 2, series, count),
      },
    );
    const [means, likelihoods] = await evaluate(float64, [mean(carry, 2), sum(outputs, 0)]);
    const rms = (errors) => Math.hypot(...errors) / Math.sqrt(errors.length);
    return [
      rms(means.map((value, i) => value - exact.filtered.mean[4 * (rows - 1) + Math.floor(i / series)])),
      rms(likelihoods.map((value) => value - exact.logLikelihood[0])),
    ];
  };
  const [few, many] = [await errorsWith(100), await errorsWith(1600)];
  for (const i of [0, 1]) expect(Math.abs(Math.log(few[i] / many[i] / 4))).toBeLessThan(0.4);
  expect(many[0]).toBeLessThan(0.05);
});

const COUNT = 200_000;
const prior = add(matmul(tensor([2, 0, 0.5, 1], [2, 2]), noise(3, 2, COUNT)), 1);
const update = (readingNoise) =>
  updateEnsemble({ noiseVariance: tensor([2]) }, reshape(prior, [2, 1, COUNT]), {
    y: full([1, 1], 4),
    mask: full([1, 1], 1),
    readingNoise,
  });

test('an update leaves the covariance P − G C P, which one shared perturbation would miss by G R Gᵀ', async () => {
  const covarianceWith = ({ particles }) => evaluate(float64, crossCovariance(particles, particles));
  // P = [4 1; 1 1.25], so G = (4, 1) / 6.
  const exact = [4 - 16 / 6, 1 - 4 / 6, 1 - 4 / 6, 1.25 - 1 / 6];
  expectClose(await covarianceWith(update(noise(4, 1, 1, COUNT))), exact, 0.015);
  expectClose(
    await covarianceWith(update(noise(4, 1, 1, 1))),
    exact.map((value, i) => value - (2 * [16, 4, 4, 1][i]) / 36),
    0.015,
  );
});

test('the likelihood is the expected fit less the KL from the predicted to the filtered moments', async () => {
  const flat = reshape(prior, [2, 1, COUNT]);
  const [[m], [P], [likelihood]] = await evaluate(float64, [
    mean(prior, 1),
    crossCovariance(flat, flat),
    update(noise(4, 1, 1, COUNT)).logLikelihood,
  ]);
  const gain = P / (P + 2);
  const [after, left] = [m + gain * (4 - m), (1 - gain) * P];
  const fit = -(Math.log(4 * Math.PI) + ((4 - after) ** 2 + left) / 2) / 2;
  expectClose(likelihood, fit - (left / P + (after - m) ** 2 / P - 1 + Math.log(P / left)) / 2, 1e-10);
});
