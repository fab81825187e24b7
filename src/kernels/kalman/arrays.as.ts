// How the Kalman twins find the model's arrays for a series and a time, and tell that a step repeats the last.
import { at, EPSILON } from '../dense/small.as';

export const SLOT_A = 0,
  SLOT_B = 1,
  SLOT_Q = 2,
  SLOT_H = 3,
  SLOT_D = 4,
  SLOT_R = 5,
  SLOT_Y = 6,
  SLOT_MASK = 7,
  SLOT_M1 = 8,
  SLOT_P1 = 9;
export const LOG_2PI = 1.8378770664093453;

/** At the start of the work space: each array's address for the current series, and its step in time. */
function locate(work: usize, steps: usize, slot: u32, array: usize, series: u32): void {
  store<usize>(work + 8 * slot, at(array, readIndex(steps, 2 * slot) * series));
  store<u32>(work + 8 * slot + 4, readIndex(steps, 2 * slot + 1) * BYTES);
}

// @inline
export function arrayAt(work: usize, slot: u32, t: u32): usize {
  return load<usize>(work + 8 * slot) + t * load<u32>(work + 8 * slot + 4);
}

export function locateAll(
  work: usize,
  steps: usize,
  series: u32,
  A: usize,
  b: usize,
  Q: usize,
  H: usize,
  d: usize,
  R: usize,
  y: usize,
  mask: usize,
): void {
  locate(work, steps, SLOT_A, A, series);
  locate(work, steps, SLOT_B, b, series);
  locate(work, steps, SLOT_Q, Q, series);
  locate(work, steps, SLOT_H, H, series);
  locate(work, steps, SLOT_D, d, series);
  locate(work, steps, SLOT_R, R, series);
  locate(work, steps, SLOT_Y, y, series);
  locate(work, steps, SLOT_MASK, mask, series);
}

// @inline
export function hasSameGaps(work: usize, t: u32, p: u32): bool {
  const before = arrayAt(work, SLOT_MASK, t - 1),
    now = arrayAt(work, SLOT_MASK, t);
  for (let i: u32 = 0; i < p; i++) if (read(before, i) !== read(now, i)) return false;
  return true;
}

export function isSameToRounding(a: usize, b: usize, n: u32): bool {
  for (let i: u32 = 0; i < n; i++) {
    for (let j: u32 = 0; j <= i; j++) {
      const change = read(a, i * n + j) - read(b, i * n + j);
      if (!(change * change <= 4 * EPSILON * EPSILON * read(a, i * n + i) * read(a, j * n + j))) return false;
    }
  }
  return true;
}

/** Whether the covariance can settle. */
export function hasFixedMatrices(steps: usize): bool {
  return (
    (readIndex(steps, 2 * SLOT_A + 1) |
      readIndex(steps, 2 * SLOT_Q + 1) |
      readIndex(steps, 2 * SLOT_H + 1) |
      readIndex(steps, 2 * SLOT_R + 1)) ===
    0
  );
}
