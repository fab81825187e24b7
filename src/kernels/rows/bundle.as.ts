// A bundle holds one number for each of several rows, in four vectors. Small matrices of bundles use every lane
// whatever their shape, and a tape is decoded once for all the rows.

/** In bytes. */
export const BUNDLE: u32 = 64;
export const ROWS_IN_BUNDLE: u32 = BUNDLE / BYTES;

/** As the tape numbers them. */
export const ADD: u32 = 4,
  SUB: u32 = 5,
  MUL: u32 = 6,
  DIV: u32 = 7,
  MIN: u32 = 8,
  MAX: u32 = 9,
  NEG: u32 = 10,
  SQRT: u32 = 12;
export const COPY: u32 = 0;

// @inline
function lanesOf(operation: u32, a: v128, b: v128): v128 {
  if (operation === ADD) return v128.add<Real>(a, b);
  if (operation === SUB) return v128.sub<Real>(a, b);
  if (operation === MUL) return v128.mul<Real>(a, b);
  if (operation === DIV) return v128.div<Real>(a, b);
  if (operation === MAX) return v128.max<Real>(a, b);
  if (operation === NEG) return v128.neg<Real>(a);
  return operation === SQRT ? v128.sqrt<Real>(a) : a;
}

/** The operation must be a constant, so that the compiler keeps only its branch. */
// @inline
export function combine(operation: u32, result: usize, a: usize, b: usize): void {
  v128.store(result, lanesOf(operation, v128.load(a), v128.load(b)));
  v128.store(result, lanesOf(operation, v128.load(a, 16), v128.load(b, 16)), 16);
  v128.store(result, lanesOf(operation, v128.load(a, 32), v128.load(b, 32)), 32);
  v128.store(result, lanesOf(operation, v128.load(a, 48), v128.load(b, 48)), 48);
}

// @inline
export function fill(bundle: usize, value: Real): void {
  const lanes = splat(value);
  v128.store(bundle, lanes);
  v128.store(bundle, lanes, 16);
  v128.store(bundle, lanes, 32);
  v128.store(bundle, lanes, 48);
}

/** result = start ± Σ a b over `count` bundles, with ADD or SUB for the sign. The steps are in bytes. */
// @inline
export function sumProducts(
  sign: u32,
  result: usize,
  start: usize,
  a: usize,
  aStep: u32,
  b: usize,
  bStep: u32,
  count: u32,
): void {
  let s0 = v128.load(start),
    s1 = v128.load(start, 16),
    s2 = v128.load(start, 32),
    s3 = v128.load(start, 48);
  for (let left = count; left > 0; left--, a += aStep, b += bStep) {
    s0 = lanesOf(sign, s0, v128.mul<Real>(v128.load(a), v128.load(b)));
    s1 = lanesOf(sign, s1, v128.mul<Real>(v128.load(a, 16), v128.load(b, 16)));
    s2 = lanesOf(sign, s2, v128.mul<Real>(v128.load(a, 32), v128.load(b, 32)));
    s3 = lanesOf(sign, s3, v128.mul<Real>(v128.load(a, 48), v128.load(b, 48)));
  }
  v128.store(result, s0);
  v128.store(result, s1, 16);
  v128.store(result, s2, 32);
  v128.store(result, s3, 48);
}

/** From `rows` numbers that lie `step` apart. The last is repeated to fill the bundle. */
export function gather(bundle: usize, from: usize, step: u32, rows: u32): void {
  for (let i: u32 = 0; i < ROWS_IN_BUNDLE; i++) write(bundle, i, read(from, min(i, rows - 1) * step));
}

export function scatter(to: usize, step: u32, rows: u32, bundle: usize): void {
  for (let i: u32 = 0; i < rows; i++) write(to, i * step, read(bundle, i));
}
