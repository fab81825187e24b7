// Each entry sums its terms in order, however the work is cut. Lengths are in bytes, unless they count.

/** A block of so many rows of b, and of rows of a, stays in the cache while it is used. */
const DEPTH_BLOCK: u32 = 256;
const ROW_BLOCK: u32 = 64;

// @inline
function storePair(to: usize, first: v128, second: v128, left: u32, isPair: bool): void {
  storeUpTo(to, first, left);
  if (isPair) storeUpTo(to + 16, second, left - 16);
}

/**
 * Adds `count` terms to a tile of c, or starts it: four rows or one, by two vectors or one, of which `left` bytes lie in the row.
 * `isTall` and `isWide` are constants where this is inlined.
 */
// @inline
function addToTile(
  a: usize,
  b: usize,
  c: usize,
  count: u32,
  aRow: u32,
  bRow: u32,
  cRow: u32,
  left: u32,
  isFirst: bool,
  isTall: bool,
  isWide: bool,
): void {
  let c00 = splat(0),
    c01 = c00,
    c10 = c00,
    c11 = c00,
    c20 = c00,
    c21 = c00,
    c30 = c00,
    c31 = c00;
  if (!isFirst) {
    c00 = v128.load(c);
    c01 = v128.load(c, 16);
  }
  if (!isFirst && isTall) {
    c10 = v128.load(c + cRow);
    c11 = v128.load(c + cRow, 16);
    c20 = v128.load(c + 2 * cRow);
    c21 = v128.load(c + 2 * cRow, 16);
    c30 = v128.load(c + 3 * cRow);
    c31 = v128.load(c + 3 * cRow, 16);
  }
  const end = a + count * BYTES;
  let below = a + 2 * aRow;
  do {
    const b0 = v128.load(b),
      b1 = isWide ? v128.load(b, 16) : b0;
    const a0 = v128.load_splat<Real>(a);
    c00 = addProduct(c00, a0, b0);
    if (isWide) c01 = addProduct(c01, a0, b1);
    if (isTall) {
      const a1 = v128.load_splat<Real>(a + aRow),
        a2 = v128.load_splat<Real>(below),
        a3 = v128.load_splat<Real>(below + aRow);
      c10 = addProduct(c10, a1, b0);
      c20 = addProduct(c20, a2, b0);
      c30 = addProduct(c30, a3, b0);
      if (isWide) c11 = addProduct(c11, a1, b1);
      if (isWide) c21 = addProduct(c21, a2, b1);
      if (isWide) c31 = addProduct(c31, a3, b1);
    }
    a += BYTES;
    below += BYTES;
    b += bRow;
  } while (a < end);
  storePair(c, c00, c01, left, isWide);
  if (!isTall) return;
  storePair(c + cRow, c10, c11, left, isWide);
  storePair(c + 2 * cRow, c20, c21, left, isWide);
  storePair(c + 3 * cRow, c30, c31, left, isWide);
}

/** Tiles down a strip of two vectors' width. It is exported so that it stays a function, with the registers to itself. */
export function addToStrip(
  a: usize,
  b: usize,
  c: usize,
  rows: u32,
  count: u32,
  aRow: u32,
  bRow: u32,
  cRow: u32,
  left: u32,
  isFirst: bool,
): void {
  for (; rows >= 4 && left >= 32; rows -= 4, a += 4 * aRow, c += 4 * cRow)
    addToTile(a, b, c, count, aRow, bRow, cRow, 32, isFirst, true, true);
  for (; rows >= 4; rows -= 4, a += 4 * aRow, c += 4 * cRow) {
    if (left > 16) addToTile(a, b, c, count, aRow, bRow, cRow, left, isFirst, true, true);
    else addToTile(a, b, c, count, aRow, bRow, cRow, left, isFirst, true, false);
  }
  for (; rows > 0; rows--, a += aRow, c += cRow)
    addToTile(a, b, c, count, aRow, bRow, cRow, left, isFirst, false, true);
}

/** With `isPacked`, b is laid out as [strips, depth, two vectors]. */
function multiply(a: usize, b: usize, c: usize, rows: u32, depth: u32, columns: u32, isPacked: u32): void {
  const aRow = depth * BYTES,
    cRow = columns * BYTES,
    bRow = isPacked ? 32 : cRow;
  for (let top: u32 = 0; top < rows; top += ROW_BLOCK) {
    const height = min(ROW_BLOCK, rows - top);
    for (let k: u32 = 0; k < depth; k += DEPTH_BLOCK) {
      const block = a + top * aRow + k * BYTES,
        count = min(DEPTH_BLOCK, depth - k);
      for (let j: u32 = 0; j < cRow; j += 32) {
        const strip = b + k * bRow + (isPacked ? j * depth : j);
        addToStrip(block, strip, c + top * cRow + j, height, count, aRow, bRow, cRow, cRow - j, k === 0);
      }
    }
  }
}

export function matmul(
  a: usize,
  b: usize,
  product: usize,
  batch: u32,
  rows: u32,
  depth: u32,
  columns: u32,
  aStep: u32,
  bStep: u32,
  isPacked: u32,
): void {
  for (let n: u32 = 0; n < batch; n++) {
    const left = a + n * aStep * BYTES;
    const right = b + n * bStep * BYTES;
    const result = product + n * rows * columns * BYTES;
    if (columns === 1)
      for (let i: u32 = 0; i < rows; i++) write(result, i, dot(left + i * depth * BYTES, right, depth));
    else if (depth === 0) memory.fill(result, 0, rows * columns * BYTES);
    else multiply(left, right, result, rows, depth, columns, isPacked);
  }
}
