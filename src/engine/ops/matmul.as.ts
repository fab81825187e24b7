/** A block of so many rows of b, and of rows of a, stays in the cache while it is used. */
const DEPTH_BLOCK: u32 = 128;
const ROW_BLOCK: u32 = 64;

/**
 * Adds `count` terms to four rows by two vectors, or starts them. A row or a vector past an edge repeats the last one.
 * Lengths are in bytes: `gap` lies between the vectors, and the rows are `aRow` apart in a and `row` apart in b and c.
 */
// @inline
function addToTile(
  a: usize,
  b: usize,
  c: usize,
  rowsLeft: u32,
  count: u32,
  aRow: u32,
  row: u32,
  gap: u32,
  isFirst: bool,
): void {
  const i1 = min<u32>(1, rowsLeft - 1),
    i2 = min<u32>(2, rowsLeft - 1),
    i3 = min<u32>(3, rowsLeft - 1);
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
    c01 = v128.load(c + gap);
    c10 = v128.load(c + i1 * row);
    c11 = v128.load(c + i1 * row + gap);
    c20 = v128.load(c + i2 * row);
    c21 = v128.load(c + i2 * row + gap);
    c30 = v128.load(c + i3 * row);
    c31 = v128.load(c + i3 * row + gap);
  }
  const to1 = i1 * aRow,
    to2 = i2 * aRow,
    to3 = i3 * aRow;
  for (const end = a + count * BYTES; a < end; a += BYTES, b += row) {
    const b0 = v128.load(b);
    const b1 = v128.load(b + gap);
    const a0 = v128.load_splat<Real>(a);
    c00 = addProduct(c00, a0, b0);
    c01 = addProduct(c01, a0, b1);
    const a1 = v128.load_splat<Real>(a + to1);
    c10 = addProduct(c10, a1, b0);
    c11 = addProduct(c11, a1, b1);
    const a2 = v128.load_splat<Real>(a + to2);
    c20 = addProduct(c20, a2, b0);
    c21 = addProduct(c21, a2, b1);
    const a3 = v128.load_splat<Real>(a + to3);
    c30 = addProduct(c30, a3, b0);
    c31 = addProduct(c31, a3, b1);
  }
  v128.store(c, c00);
  v128.store(c + gap, c01);
  v128.store(c + i1 * row, c10);
  v128.store(c + i1 * row + gap, c11);
  v128.store(c + i2 * row, c20);
  v128.store(c + i2 * row + gap, c21);
  v128.store(c + i3 * row, c30);
  v128.store(c + i3 * row + gap, c31);
}

/** Each entry sums its terms in order, however the work is cut. */
function multiplyInTiles(a: usize, b: usize, product: usize, rows: u32, depth: u32, columns: u32): void {
  // The last vector moves back to end with the row. Where it would then overlap an earlier tile, no sum can be resumed.
  const span = columns % LANES === 0 ? DEPTH_BLOCK : depth;
  const aRow = depth * BYTES,
    row = columns * BYTES;
  for (let top: u32 = 0; top < rows; top += ROW_BLOCK) {
    const bottom = min(top + ROW_BLOCK, rows);
    let k: u32 = 0;
    do {
      for (let j: u32 = 0; j < columns; j += 2 * LANES) {
        const first = min(j, columns - LANES) * BYTES;
        const gap = min(j + LANES, columns - LANES) * BYTES - first;
        for (let i = top; i < bottom; i += 4) {
          const left = a + i * aRow + k * BYTES;
          const tile = product + i * row + first;
          addToTile(left, b + k * row + first, tile, rows - i, min(span, depth - k), aRow, row, gap, k === 0);
        }
      }
      k += span;
    } while (k < depth);
  }
}

function multiplyNarrow(a: usize, b: usize, product: usize, rows: u32, depth: u32, columns: u32): void {
  for (let i: u32 = 0; i < rows; i++) {
    if (columns === 1) {
      write(product, i, dot(a + i * depth * BYTES, b, depth));
      continue;
    }
    for (let j: u32 = 0; j < columns; j++) {
      let total: Real = 0;
      for (let k: u32 = 0; k < depth; k++) total += read(a, i * depth + k) * read(b, k * columns + j);
      write(product, i * columns + j, total);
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
): void {
  for (let n: u32 = 0; n < batch; n++) {
    const left = a + n * aStep * BYTES;
    const right = b + n * bStep * BYTES;
    const result = product + n * rows * columns * BYTES;
    if (columns >= LANES) multiplyInTiles(left, right, result, rows, depth, columns);
    else multiplyNarrow(left, right, result, rows, depth, columns);
  }
}
