// The filter for up to four states in float64, where loops over such short rows would cost more than their arithmetic.
// Matrices are padded to 4 × 4, so a row is two vectors. With R = U diag(r) Uᵀ over the observed entries, the readings
// U⁻¹ (y − d) are independent, and each is taken alone: s = h P hᵀ + r, k = P hᵀ/s, P ← (I − k h) P (I − k h)ᵀ + r k kᵀ.
import { logarithm } from '../dense/elementary.as';
import { at, clear, copyValues, EPSILON, over } from '../dense/small.as';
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

/** In bytes. */
const HALF: u32 = 16,
  ROW: u32 = 32,
  MATRIX: u32 = 128;

/** The work space, after the table of arrays. It ends with a record for each observed entry, and then U. */
const TRANSITION: u32 = 64,
  TRANSPOSED = TRANSITION + MATRIX,
  PROCESS = TRANSPOSED + MATRIX,
  COV = PROCESS + MATRIX,
  PREDICTED = COV + MATRIX,
  PREVIOUS = PREDICTED + MATRIX,
  SPARE = PREVIOUS + MATRIX,
  OFFSET = SPARE + MATRIX,
  MEAN = OFFSET + ROW,
  RECORDS = MEAN + ROW;

/** A record starts with h. Its row of U is zero before the column at FIRST. */
const GAIN = ROW,
  NOISE = GAIN + ROW,
  VARIANCE = NOISE + 8,
  PRECISION = VARIANCE + 8,
  READING = PRECISION + 8,
  ENTRY = READING + 8,
  FIRST = ENTRY + 4,
  RECORD: u32 = 128;

// @inline
function times(weight: usize, half: v128): v128 {
  return v128.mul<Real>(v128.load_splat<Real>(weight), half);
}

/** Σ weights[i] · vector i */
// @inline
function mix(weights: usize, a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.add<Real>(
    v128.add<Real>(times(weights, a), times(weights + 8, b)),
    v128.add<Real>(times(weights + 16, c), times(weights + 24, d)),
  );
}

/** Half of the row `weights` times a matrix, given the address of that half of its first row. */
// @inline
function mixRows(weights: usize, half: usize): v128 {
  return mix(
    weights,
    v128.load(half),
    v128.load(half, ROW),
    v128.load(half, 2 * ROW),
    v128.load(half, 3 * ROW),
  );
}

// @inline
function rowDot(row: usize, low: v128, high: v128): Real {
  return sumLanes(addProduct(v128.mul<Real>(v128.load(row), low), v128.load(row, HALF), high));
}

function pad(padded: usize, values: usize, rows: u32, n: u32): void {
  for (let i: u32 = 0; i < rows; i++) copyValues(padded + i * ROW, at(values, i * n), n);
}

function unpad(values: usize, padded: usize, rows: u32, n: u32): void {
  for (let i: u32 = 0; i < rows; i++) copyValues(at(values, i * n), padded + i * ROW, n);
}

// @inline
function copyRow(to: usize, from: usize): void {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, HALF), HALF);
}

// @inline
function copyMatrix(to: usize, from: usize): void {
  copyRow(to, from);
  copyRow(to + ROW, from + ROW);
  copyRow(to + 2 * ROW, from + 2 * ROW);
  copyRow(to + 3 * ROW, from + 3 * ROW);
}

function loadTransition(work: usize, t: u32, n: u32): void {
  pad(work + TRANSITION, arrayAt(work, SLOT_A, t), n, n);
  pad(work + PROCESS, arrayAt(work, SLOT_Q, t), n, n);
  for (let i: u32 = 0; i < n; i++)
    for (let j: u32 = 0; j < n; j++) write(work + TRANSPOSED, 4 * j + i, read(work + TRANSITION, 4 * i + j));
}

/** Fills U, and the records' h and r. Returns the number of observed entries. */
function decorrelate(work: usize, t: u32, n: u32, p: u32): u32 {
  const records = work + RECORDS,
    mask = arrayAt(work, SLOT_MASK, t);
  let seen: u32 = 0;
  for (let entry: u32 = 0; entry < p; entry++) {
    if (read(mask, entry) === 0) continue;
    const record = records + seen * RECORD,
      U = at(records + p * RECORD, seen * p),
      R = at(arrayAt(work, SLOT_R, t), entry * p);
    copyValues(record, at(arrayAt(work, SLOT_H, t), entry * n), n);
    let first: u32 = 0;
    while (first < seen && read(R, load<u32>(records + first * RECORD, ENTRY)) === 0) first++;
    let noise = read(R, entry);
    for (let j = first; j < seen; j++) {
      const other = records + j * RECORD;
      let shared = read(R, load<u32>(other, ENTRY));
      for (let k = max(first, load<u32>(other, FIRST)); k < j; k++)
        shared -=
          read(U, k) * read(records + p * RECORD, j * p + k) * load<Real>(records + k * RECORD, NOISE);
      const share = over(shared, load<Real>(other, NOISE));
      write(U, j, share);
      noise -= share * shared;
      v128.store(record, addProduct(v128.load(record), splat(-share), v128.load(other)));
      v128.store(record, addProduct(v128.load(record, HALF), splat(-share), v128.load(other, HALF)), HALF);
    }
    store<Real>(record, abs<Real>(noise) <= 4 * EPSILON * read(R, entry) ? 0 : noise, NOISE);
    store<u32>(record, entry, ENTRY);
    store<u32>(record, first, FIRST);
    seen++;
  }
  return seen;
}

/** Row i of A P Aᵀ + Q, with `row` at that row of the work space. */
// @inline
function predictRow(work: usize, row: usize): void {
  v128.store(row, mixRows(row + TRANSITION, work + COV), SPARE);
  v128.store(row, mixRows(row + TRANSITION, work + COV + HALF), SPARE + HALF);
  const low = mixRows(row + SPARE, work + TRANSPOSED),
    high = mixRows(row + SPARE, work + TRANSPOSED + HALF);
  v128.store(row, v128.add<Real>(low, v128.load(row, PROCESS)), PREDICTED);
  v128.store(row, v128.add<Real>(high, v128.load(row, PROCESS + HALF)), PREDICTED + HALF);
}

/** Two columns of the Joseph form, in O(n²): with c = P hᵀ and T = P − c kᵀ, it is T − k (h T − r kᵀ). */
// @inline
function shrinkHalf(to: usize, from: usize, record: usize, c: usize, k: v128): void {
  const t0 = v128.sub<Real>(v128.load(from), times(c, k)),
    t1 = v128.sub<Real>(v128.load(from, ROW), times(c + 8, k)),
    t2 = v128.sub<Real>(v128.load(from, 2 * ROW), times(c + 16, k)),
    t3 = v128.sub<Real>(v128.load(from, 3 * ROW), times(c + 24, k));
  const rest = v128.sub<Real>(mix(record, t0, t1, t2, t3), times(record + NOISE, k));
  v128.store(to, v128.sub<Real>(t0, times(record + GAIN, rest)));
  v128.store(to, v128.sub<Real>(t1, times(record + GAIN + 8, rest)), ROW);
  v128.store(to, v128.sub<Real>(t2, times(record + GAIN + 16, rest)), 2 * ROW);
  v128.store(to, v128.sub<Real>(t3, times(record + GAIN + 24, rest)), 3 * ROW);
}

/** Averages a 2 × 2 block with the transpose of its mirror image, which may be itself. */
// @inline
function symmetriseBlocks(block: usize, mirror: usize): void {
  const a = v128.load(mirror),
    b = v128.load(mirror, ROW);
  const top = v128.mul<Real>(v128.add<Real>(v128.load(block), v128.shuffle<f64>(a, b, 0, 2)), splat(0.5)),
    bottom = v128.mul<Real>(v128.add<Real>(v128.load(block, ROW), v128.shuffle<f64>(a, b, 1, 3)), splat(0.5));
  v128.store(block, top);
  v128.store(block, bottom, ROW);
  v128.store(mirror, v128.shuffle<f64>(top, bottom, 0, 2));
  v128.store(mirror, v128.shuffle<f64>(top, bottom, 1, 3), ROW);
}

/** The variance below which an entry without noise of its own is lost in the rounding of those before it. */
function roundingOf(work: usize, t: u32, entry: u32, n: u32): Real {
  const h = at(arrayAt(work, SLOT_H, t), entry * n);
  let size: Real = 0;
  for (let i: u32 = 0; i < n; i++) size += read(h, i) * dot(work + PREDICTED + i * ROW, h, n);
  return 4 * EPSILON * abs<Real>(size);
}

/** From the predicted covariance to the filtered one and the gains. Returns whether every variance was positive. */
// @inline
function findGains(work: usize, t: u32, seen: u32, n: u32): bool {
  const cov = work + COV,
    c = work + SPARE;
  let isPositive = true;
  let from = work + PREDICTED;
  if (seen === 0) copyMatrix(cov, from);
  for (let record = work + RECORDS; record < work + RECORDS + seen * RECORD; record += RECORD, from = cov) {
    const noise = load<Real>(record, NOISE);
    const least: Real = noise > 0 ? 0 : roundingOf(work, t, load<u32>(record, ENTRY), n);
    const low = mixRows(record, from),
      high = mixRows(record, from + HALF);
    v128.store(c, low);
    v128.store(c, high, HALF);
    let variance = rowDot(record, low, high) + noise;
    let precision: Real = 1 / variance;
    if (!(variance > least)) {
      isPositive = false;
      variance = variance >= -least ? 0 : <Real>NaN;
      precision = 0;
    }
    const gainLow = v128.mul<Real>(low, splat(precision)),
      gainHigh = v128.mul<Real>(high, splat(precision));
    v128.store(record, gainLow, GAIN);
    v128.store(record, gainHigh, GAIN + HALF);
    store<Real>(record, variance, VARIANCE);
    store<Real>(record, precision, PRECISION);
    shrinkHalf(cov, from, record, c, gainLow);
    shrinkHalf(cov + HALF, from + HALF, record, c, gainHigh);
  }
  symmetriseBlocks(cov, cov);
  symmetriseBlocks(cov + HALF, cov + 2 * ROW);
  symmetriseBlocks(cov + 2 * ROW + HALF, cov + 2 * ROW + HALF);
  return isPositive;
}

/** As the general twin, except that only the sum of a series' terms has a meaning: variances are multiplied, to save logarithms. */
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
  const isFixed = hasFixedMatrices(steps),
    offsetVaries = readIndex(steps, 2 * SLOT_B + 1) !== 0;
  const mean = work + MEAN,
    records = work + RECORDS;
  for (let series: u32 = 0; series < batch; series++) {
    locateAll(work, steps, series, A, b, Q, H, d, R, y, mask);
    clear(work + TRANSITION, (RECORDS - TRANSITION + p * RECORD) / BYTES);
    pad(mean, at(m1, readIndex(steps, 2 * SLOT_M1) * series), 1, n);
    pad(work + PREDICTED, at(P1, readIndex(steps, 2 * SLOT_P1) * series), n, n);
    write(failedAt, series, 0);
    let isSettled = false;
    let seen: u32 = 0;
    let product: f64 = 1;
    for (let t: u32 = 0; t < count; t++) {
      const isRepeat = isFixed && t > 0 && hasSameGaps(work, t, p);
      if (!isRepeat) seen = decorrelate(work, t, n, p);
      if (t === 1 || (t > 0 && !isFixed)) loadTransition(work, t, n);
      if (t === 1 || (t > 0 && offsetVaries)) pad(work + OFFSET, arrayAt(work, SLOT_B, t), 1, n);
      if (!(isSettled && isRepeat)) {
        if (t > 0) {
          copyMatrix(work + PREVIOUS, work + PREDICTED);
          predictRow(work, work);
          predictRow(work, work + ROW);
          predictRow(work, work + 2 * ROW);
          predictRow(work, work + 3 * ROW);
        }
        if (!findGains(work, t, seen, n) && read(failedAt, series) === 0)
          write(failedAt, series, <Real>(t + 1));
        isSettled = isRepeat && isSameToRounding(work + PREDICTED, work + PREVIOUS, 4);
      }

      const now = series * count + t;
      if (t > 0) {
        const next = v128.add<Real>(mixRows(mean, work + TRANSPOSED), v128.load(work, OFFSET));
        v128.store(
          mean,
          v128.add<Real>(mixRows(mean, work + TRANSPOSED + HALF), v128.load(work, OFFSET + HALF)),
          HALF,
        );
        v128.store(mean, next);
      }
      if (keeps) unpad(at(predictedMeans, now * n), mean, 1, n);
      const readings = arrayAt(work, SLOT_Y, t),
        offsets = arrayAt(work, SLOT_D, t);
      let low = v128.load(mean),
        high = v128.load(mean, HALF);
      let total = <Real>seen * <Real>LOG_2PI;
      for (let i: u32 = 0; i < seen; i++) {
        const record = records + i * RECORD,
          entry = load<u32>(record, ENTRY);
        let reading = read(readings, entry) - read(offsets, entry);
        for (let j = load<u32>(record, FIRST); j < i; j++)
          reading -= read(records + p * RECORD, i * p + j) * load<Real>(records + j * RECORD, READING);
        store<Real>(record, reading, READING);
        const innovation = reading - rowDot(record, low, high);
        low = addProduct(low, splat(innovation), v128.load(record, GAIN));
        high = addProduct(high, splat(innovation), v128.load(record, GAIN + HALF));
        total += innovation * innovation * load<Real>(record, PRECISION);
        const variance = load<Real>(record, VARIANCE);
        const grown = product * variance;
        if (grown > 1e-200 && grown < 1e200) product = grown;
        else {
          total += <Real>(logarithm(product) + logarithm(variance));
          product = 1;
        }
      }
      v128.store(mean, low);
      v128.store(mean, high, HALF);
      if (t + 1 === count) total += <Real>logarithm(product);
      write(terms, now, -total / 2);
      if (!keeps) continue;
      unpad(at(means, now * n), mean, 1, n);
      unpad(at(predictedCovs, now * n * n), work + PREDICTED, n, n);
      unpad(at(covs, now * n * n), work + COV, n, n);
    }
  }
}
