// The twins of shaders/kalman, where the equations are. Each takes the model's arrays as a table.
import {
  accumulate,
  addScaled,
  addTo,
  at,
  clear,
  copyValues,
  factor,
  factoredLogDet,
  LEFT_TRANSPOSED,
  multiply,
  PLAIN,
  RIGHT_TRANSPOSED,
  setIdentity,
  solveFactored,
  solveLower,
  symmetrise,
} from '../dense/small.as';
import {
  arrayAt,
  hasFixedMatrices,
  hasSameGaps,
  isSameToRounding,
  locateAll,
  LOG_2PI,
  SLOT_A,
  SLOT_B,
  SLOT_D,
  SLOT_H,
  SLOT_M1,
  SLOT_MASK,
  SLOT_P1,
  SLOT_Q,
  SLOT_R,
  SLOT_Y,
} from './arrays.as';

const MASKED_H = 0,
  MASKED_R = 1,
  FACTOR = 2,
  GAIN = 3,
  KEPT = 4,
  INNOVATION = 5,
  SPARE = 6,
  SPARE_2 = 7;

function room(work: usize, which: u32, n: u32, p: u32): usize {
  return at(work + 64, which * max(n, p) * max(n, p));
}

/** Returns the number of observed entries. */
function findInnovation(work: usize, t: u32, mean: usize, v: usize, n: u32, p: u32): Real {
  const H = arrayAt(work, SLOT_H, t),
    d = arrayAt(work, SLOT_D, t),
    y = arrayAt(work, SLOT_Y, t),
    mask = arrayAt(work, SLOT_MASK, t);
  let seen: Real = 0;
  for (let i: u32 = 0; i < p; i++) {
    write(v, i, read(mask, i) === 0 ? 0 : read(y, i) - read(d, i) - dot(at(H, i * n), mean, n));
    seen += read(mask, i);
  }
  return seen;
}

function findGain(work: usize, t: u32, cov: usize, n: u32, p: u32): bool {
  const H = room(work, MASKED_H, n, p),
    R = room(work, MASKED_R, n, p),
    S = room(work, FACTOR, n, p),
    K = room(work, GAIN, n, p),
    J = room(work, KEPT, n, p);
  copyValues(H, arrayAt(work, SLOT_H, t), p * n);
  copyValues(R, arrayAt(work, SLOT_R, t), p * p);
  for (let i: u32 = 0; i < p; i++) {
    if (read(arrayAt(work, SLOT_MASK, t), i) !== 0) continue;
    clear(at(H, i * n), n);
    for (let j: u32 = 0; j < p; j++) {
      write(R, i * p + j, i === j ? 1 : 0);
      write(R, j * p + i, i === j ? 1 : 0);
    }
  }
  multiply(K, cov, H, n, n, p, RIGHT_TRANSPOSED);
  copyValues(S, R, p * p);
  accumulate(S, 1, H, K, p, n, p, PLAIN);
  const isPositive = factor(S, p);
  solveFactored(S, K, p, n);
  setIdentity(J, n);
  accumulate(J, -1, K, H, n, p, n, PLAIN);
  return isPositive;
}

/**
 * With fixed matrices and the same gaps, the covariance settles. Once it no longer changes beyond
 * rounding, the gain is reused and a step costs O(n²).
 */
export function filter(
  A: usize,
  b: usize,
  Q: usize,
  H: usize,
  d: usize,
  R: usize,
  y: usize,
  mask: usize,
  m1: usize,
  P1: usize,
  steps: usize,
  predictedMeans: usize,
  predictedCovs: usize,
  means: usize,
  covs: usize,
  work: usize,
  batch: u32,
  n: u32,
  p: u32,
  count: u32,
  keeps: u32,
  terms: usize,
  failedAt: usize,
): void {
  const S = room(work, FACTOR, n, p),
    K = room(work, GAIN, n, p),
    J = room(work, KEPT, n, p),
    v = room(work, INNOVATION, n, p);
  const spare = room(work, SPARE, n, p),
    previous = room(work, SPARE_2, n, p);
  const isFixed = hasFixedMatrices(steps);
  for (let series: u32 = 0; series < batch; series++) {
    locateAll(work, steps, series, A, b, Q, H, d, R, y, mask);
    write(failedAt, series, 0);
    let isSettled = false;
    let logDet: Real = 0;
    for (let t: u32 = 0; t < count; t++) {
      const now = keeps ? series * count + t : series;
      const predictedMean = at(predictedMeans, now * n),
        predictedCov = at(predictedCovs, now * n * n);
      const mean = at(means, now * n),
        cov = at(covs, now * n * n);
      const transition = arrayAt(work, SLOT_A, t);
      const isRepeat = isFixed && t > 0 && hasSameGaps(work, t, p);
      isSettled = isSettled && isRepeat;

      if (t === 0) {
        copyValues(predictedMean, at(m1, readIndex(steps, 2 * SLOT_M1) * series), n);
        copyValues(predictedCov, at(P1, readIndex(steps, 2 * SLOT_P1) * series), n * n);
      } else {
        const before = mean - keeps * n * BYTES,
          offset = arrayAt(work, SLOT_B, t);
        for (let i: u32 = 0; i < n; i++)
          write(predictedMean, i, read(offset, i) + dot(at(transition, i * n), before, n));
      }
      if (isSettled && keeps) {
        copyValues(predictedCov, predictedCov - n * n * BYTES, n * n);
        copyValues(cov, cov - n * n * BYTES, n * n);
      } else if (!isSettled) {
        if (t > 0) {
          multiply(spare, transition, cov - keeps * n * n * BYTES, n, n, n, PLAIN);
          copyValues(predictedCov, arrayAt(work, SLOT_Q, t), n * n);
          accumulate(predictedCov, 1, transition, spare, n, n, n, RIGHT_TRANSPOSED);
        }
        isSettled = isRepeat && isSameToRounding(predictedCov, previous, n);
        copyValues(previous, predictedCov, n * n);
        if (!findGain(work, t, predictedCov, n, p) && read(failedAt, series) === 0)
          write(failedAt, series, <Real>(t + 1));
        logDet = factoredLogDet(S, p);
        multiply(spare, J, predictedCov, n, n, n, PLAIN);
        multiply(cov, spare, J, n, n, n, RIGHT_TRANSPOSED);
        multiply(spare, K, room(work, MASKED_R, n, p), n, p, p, PLAIN);
        accumulate(cov, 1, spare, K, n, p, n, RIGHT_TRANSPOSED);
        symmetrise(cov, n);
      }

      const seen = findInnovation(work, t, predictedMean, v, n, p);
      for (let i: u32 = 0; i < n; i++) write(mean, i, read(predictedMean, i) + dot(at(K, i * p), v, p));
      solveLower(S, v, p);
      write(terms, series * count + t, -(seen * <Real>LOG_2PI + logDet + dot(v, v, p)) / 2);
    }
  }
}

export function smoother(
  A: usize,
  b: usize,
  Q: usize,
  H: usize,
  d: usize,
  R: usize,
  y: usize,
  mask: usize,
  _m1: usize,
  _P1: usize,
  steps: usize,
  predictedMeans: usize,
  predictedCovs: usize,
  means: usize,
  covs: usize,
  work: usize,
  batch: u32,
  n: u32,
  p: u32,
  count: u32,
  smoothedMeans: usize,
  smoothedCovs: usize,
  crosses: usize,
): void {
  const S = room(work, FACTOR, n, p),
    G = room(work, GAIN, n, p),
    J = room(work, KEPT, n, p),
    v = room(work, INNOVATION, n, p),
    spare = room(work, SPARE, n, p);
  for (let series: u32 = 0; series < batch; series++) {
    locateAll(work, steps, series, A, b, Q, H, d, R, y, mask);
    for (let later = count; later > 0; later--) {
      const now = series * count + later - 1;
      const cov = at(covs, now * n * n),
        cross = at(crosses, now * n * n);
      const smoothedMean = at(smoothedMeans, now * n),
        smoothedCov = at(smoothedCovs, now * n * n);
      copyValues(smoothedMean, at(means, now * n), n);
      if (later === count) {
        copyValues(smoothedCov, cov, n * n);
        clear(cross, n * n);
        continue;
      }
      const transition = arrayAt(work, SLOT_A, later);
      copyValues(S, at(predictedCovs, (now + 1) * n * n), n * n);
      factor(S, n);
      multiply(G, cov, transition, n, n, n, RIGHT_TRANSPOSED);
      solveFactored(S, G, n, n);
      copyValues(v, at(smoothedMean, n), n);
      addScaled(v, -1, at(predictedMeans, (now + 1) * n), n);
      accumulate(smoothedMean, 1, G, v, n, n, 1, PLAIN);

      setIdentity(J, n);
      accumulate(J, -1, G, transition, n, n, n, PLAIN);
      multiply(spare, J, cov, n, n, n, PLAIN);
      multiply(smoothedCov, spare, J, n, n, n, RIGHT_TRANSPOSED);
      multiply(cross, at(smoothedCov, n * n), G, n, n, n, RIGHT_TRANSPOSED);
      multiply(spare, arrayAt(work, SLOT_Q, later), G, n, n, n, RIGHT_TRANSPOSED);
      addScaled(spare, 1, cross, n * n);
      accumulate(smoothedCov, 1, G, spare, n, n, n, PLAIN);
      symmetrise(smoothedCov, n);
    }
  }
}

function scoreOf(scores: usize, table: usize, slot: u32, series: u32, t: u32): usize {
  return at(
    scores,
    readIndex(table, 3 * slot) + readIndex(table, 3 * slot + 1) * series + readIndex(table, 3 * slot + 2) * t,
  );
}

function addCovarianceScore(result: usize, r: usize, N: usize, n: u32): void {
  accumulate(result, 0.5, r, r, n, 1, n, PLAIN);
  addScaled(result, -0.5, N, n * n);
}

export function score(
  A: usize,
  b: usize,
  Q: usize,
  H: usize,
  d: usize,
  R: usize,
  y: usize,
  mask: usize,
  _m1: usize,
  _P1: usize,
  steps: usize,
  predictedMeans: usize,
  predictedCovs: usize,
  means: usize,
  covs: usize,
  work: usize,
  batch: u32,
  n: u32,
  p: u32,
  count: u32,
  allR: usize,
  allN: usize,
  table: usize,
  scores: usize,
): void {
  const seenH = room(work, MASKED_H, n, p),
    inverse = room(work, MASKED_R, n, p),
    S = room(work, FACTOR, n, p),
    K = room(work, GAIN, n, p),
    J = room(work, KEPT, n, p);
  const u = room(work, INNOVATION, n, p),
    spare = room(work, SPARE, n, p),
    smoothed = room(work, SPARE_2, n, p);
  clear(allR, batch * n);
  clear(allN, batch * n * n);
  clear(scores, batch * readIndex(table, 1));
  for (let series: u32 = 0; series < batch; series++) {
    locateAll(work, steps, series, A, b, Q, H, d, R, y, mask);
    const r = at(allR, series * n),
      N = at(allN, series * n * n);
    for (let later = count; later > 0; later--) {
      const t = later - 1;
      const now = series * count + t;
      const cov = at(covs, now * n * n);
      copyValues(smoothed, at(means, now * n), n);
      if (later < count) {
        const transition = arrayAt(work, SLOT_A, later),
          toA = scoreOf(scores, table, SLOT_A, series, later);
        addScaled(scoreOf(scores, table, SLOT_B, series, later), 1, r, n);
        addCovarianceScore(scoreOf(scores, table, SLOT_Q, series, later), r, N, n);
        multiply(u, r, transition, 1, n, n, PLAIN);
        accumulate(smoothed, 1, cov, u, n, n, 1, PLAIN);
        multiply(spare, N, transition, n, n, n, PLAIN);
        accumulate(toA, 1, r, smoothed, n, 1, n, PLAIN);
        accumulate(toA, -1, spare, cov, n, n, n, PLAIN);
        copyValues(r, u, n);
        multiply(N, transition, spare, n, n, n, LEFT_TRANSPOSED);
      }

      findGain(work, t, at(predictedCovs, now * n * n), n, p);
      findInnovation(work, t, at(predictedMeans, now * n), u, n, p);
      solveFactored(S, u, p, 1);
      accumulate(u, -1, r, K, 1, n, p, PLAIN);
      clear(inverse, p * p);
      for (let i: u32 = 0; i < p; i++) write(inverse, i * p + i, read(arrayAt(work, SLOT_MASK, t), i));
      solveFactored(S, inverse, p, p);
      addScaled(scoreOf(scores, table, SLOT_D, series, t), 1, u, p);

      const toR = scoreOf(scores, table, SLOT_R, series, t),
        toH = scoreOf(scores, table, SLOT_H, series, t);
      multiply(spare, K, N, p, n, n, LEFT_TRANSPOSED);
      addCovarianceScore(toR, u, inverse, p);
      accumulate(toR, -0.5, spare, K, p, n, p, PLAIN);
      accumulate(toH, 1, u, smoothed, p, 1, n, PLAIN);
      accumulate(toH, 1, spare, cov, p, n, n, PLAIN);
      for (let i: u32 = 0; i < p; i++)
        for (let j: u32 = 0; j < n; j++) addTo(toH, i * n + j, -read(K, j * p + i));

      accumulate(r, 1, u, seenH, 1, p, n, PLAIN);
      multiply(spare, N, J, n, n, n, PLAIN);
      multiply(N, J, spare, n, n, n, LEFT_TRANSPOSED);
      multiply(spare, inverse, seenH, p, p, n, PLAIN);
      accumulate(N, 1, seenH, spare, n, p, n, LEFT_TRANSPOSED);
    }
  }
}
