// Placed before every kernel, which is compiled twice: with Real as f32 and as f64.
// A kernel gets byte addresses and element counts. It may not allocate or keep static data.
// It may read a few vectors past the end of an array, if it does not use those lanes.

const BYTES: u32 = <u32>sizeof<Real>();
const LANES: u32 = 16 / BYTES;

export function read(array: usize, i: u32): Real {
  return load<Real>(array + i * BYTES);
}

export function write(array: usize, i: u32, value: Real): void {
  store<Real>(array + i * BYTES, value);
}

export function readIndex(array: usize, i: u32): u32 {
  return load<u32>(array + i * 4);
}

export function readLanes(array: usize, i: u32): v128 {
  return v128.load(array + i * BYTES);
}

export function writeLanes(array: usize, i: u32, value: v128): void {
  v128.store(array + i * BYTES, value);
}

/** Stores the first `bytes` of a vector: all of it from 16 up, and nothing from 0 down. */
export function storeUpTo(to: usize, value: v128, bytes: i32): void {
  if (bytes >= 16) v128.store(to, value);
  else if (bytes === 4) v128.store32_lane(to, value, 0);
  else if (bytes >= 8) {
    v128.store64_lane(to, value, 0);
    if (bytes === 12) v128.store32_lane(to, value, 2, 8);
  }
}

export function splat(value: Real): v128 {
  return v128.splat<Real>(value);
}

/** total + a · b in every lane. */
export function addProduct(total: v128, a: v128, b: v128): v128 {
  return v128.add<Real>(total, v128.mul<Real>(a, b));
}

export function sumLanes(value: v128): Real {
  const pair = v128.extract_lane<Real>(value, 0) + v128.extract_lane<Real>(value, 1);
  if (LANES === 2) return pair;
  return pair + <Real>(f32x4.extract_lane(value, 2) + f32x4.extract_lane(value, 3));
}

/** Σ a[i] b[i]. */
export function dot(a: usize, b: usize, length: u32): Real {
  let lanes = splat(0);
  let i: u32 = 0;
  for (; i + LANES <= length; i += LANES) lanes = addProduct(lanes, readLanes(a, i), readLanes(b, i));
  let total = sumLanes(lanes);
  for (; i < length; i++) total += read(a, i) * read(b, i);
  return total;
}
