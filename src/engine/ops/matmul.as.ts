/** Four rows by two vectors at a time. A tile past an edge moves back and repeats some work. */
function multiplyInTiles(a: usize, b: usize, product: usize, rows: u32, depth: u32, columns: u32): void {
  for (let j: u32 = 0; j < columns; j += 2 * LANES) {
    const j0 = min(j, columns - LANES);
    const j1 = min(j + LANES, columns - LANES);
    for (let i0: u32 = 0; i0 < rows; i0 += 4) {
      const i1 = min(i0 + 1, rows - 1),
        i2 = min(i0 + 2, rows - 1),
        i3 = min(i0 + 3, rows - 1);
      let c00 = splat(0),
        c01 = c00,
        c10 = c00,
        c11 = c00,
        c20 = c00,
        c21 = c00,
        c30 = c00,
        c31 = c00;
      for (let k: u32 = 0; k < depth; k++) {
        const b0 = readLanes(b, k * columns + j0);
        const b1 = readLanes(b, k * columns + j1);
        const a0 = splat(read(a, i0 * depth + k));
        c00 = addProduct(c00, a0, b0);
        c01 = addProduct(c01, a0, b1);
        const a1 = splat(read(a, i1 * depth + k));
        c10 = addProduct(c10, a1, b0);
        c11 = addProduct(c11, a1, b1);
        const a2 = splat(read(a, i2 * depth + k));
        c20 = addProduct(c20, a2, b0);
        c21 = addProduct(c21, a2, b1);
        const a3 = splat(read(a, i3 * depth + k));
        c30 = addProduct(c30, a3, b0);
        c31 = addProduct(c31, a3, b1);
      }
      writeLanes(product, i0 * columns + j0, c00);
      writeLanes(product, i0 * columns + j1, c01);
      writeLanes(product, i1 * columns + j0, c10);
      writeLanes(product, i1 * columns + j1, c11);
      writeLanes(product, i2 * columns + j0, c20);
      writeLanes(product, i2 * columns + j1, c21);
      writeLanes(product, i3 * columns + j0, c30);
      writeLanes(product, i3 * columns + j1, c31);
    }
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
