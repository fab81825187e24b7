/** Three vectors of a row at a time. A vector past the row's end moves back and repeats some work. */
function sumWideRows(
  rowStart: usize,
  column: usize,
  values: usize,
  x: usize,
  rows: u32,
  width: u32,
  sums: usize,
  sourceScale: usize,
  isScaled: u32,
): void {
  const rowBytes = width * BYTES;
  for (let row: u32 = 0; row < rows; row++) {
    const end = readIndex(rowStart, row + 1);
    for (let lane: u32 = 0; lane < width; lane += 3 * LANES) {
      const first = min(lane, width - LANES) * BYTES;
      const second = min(lane + LANES, width - LANES) * BYTES;
      const third = min(lane + 2 * LANES, width - LANES) * BYTES;
      let a = splat(0),
        b = a,
        c = a;
      for (let entry = readIndex(rowStart, row); entry < end; entry++) {
        const j = readIndex(column, entry);
        let weight = v128.load_splat<Real>(values + entry * BYTES);
        if (isScaled) weight = v128.mul<Real>(weight, v128.load_splat<Real>(sourceScale + j * BYTES));
        const neighbour = x + j * rowBytes;
        a = addProduct(a, weight, v128.load(neighbour + first));
        b = addProduct(b, weight, v128.load(neighbour + second));
        c = addProduct(c, weight, v128.load(neighbour + third));
      }
      const result = sums + row * rowBytes;
      v128.store(result + first, a);
      v128.store(result + second, b);
      v128.store(result + third, c);
    }
  }
}

export function sparseProduct(
  rowStart: usize,
  column: usize,
  values: usize,
  x: usize,
  rows: u32,
  width: u32,
  sums: usize,
  sourceScale: usize,
  isScaled: u32,
): void {
  if (width >= LANES) {
    sumWideRows(rowStart, column, values, x, rows, width, sums, sourceScale, isScaled);
    return;
  }
  for (let row: u32 = 0; row < rows; row++) {
    const end = readIndex(rowStart, row + 1);
    for (let lane: u32 = 0; lane < width; lane++) {
      let total: Real = 0;
      for (let entry = readIndex(rowStart, row); entry < end; entry++) {
        const j = readIndex(column, entry);
        const weight = isScaled ? read(values, entry) * read(sourceScale, j) : read(values, entry);
        total += weight * read(x, j * width + lane);
      }
      write(sums, row * width + lane, total);
    }
  }
}

export function dgmrfLayer(
  rowStart: usize,
  column: usize,
  values: usize,
  x: usize,
  rows: u32,
  width: u32,
  sums: usize,
  sourceScale: usize,
  isScaled: u32,
  ownScale: usize,
  targetScale: usize,
  bias: usize,
  y: usize,
): void {
  sparseProduct(rowStart, column, values, x, rows, width, sums, sourceScale, isScaled);
  const shift = read(bias, 0);
  for (let row: u32 = 0; row < rows; row++) {
    const own = read(ownScale, row);
    const target = read(targetScale, row);
    const end = (row + 1) * width;
    if (width < LANES) {
      for (let i = row * width; i < end; i++) write(y, i, shift + own * read(x, i) + target * read(sums, i));
      continue;
    }
    for (let next = row * width; next < end; next += LANES) {
      const i = min(next, end - LANES);
      const local = addProduct(splat(shift), splat(own), readLanes(x, i));
      writeLanes(y, i, addProduct(local, splat(target), readLanes(sums, i)));
    }
  }
}

export function entryProducts(
  row: usize,
  column: usize,
  a: usize,
  b: usize,
  result: usize,
  count: u32,
  width: u32,
): void {
  for (let entry: u32 = 0; entry < count; entry++) {
    const left = a + readIndex(row, entry) * width * BYTES;
    const right = b + readIndex(column, entry) * width * BYTES;
    write(result, entry, dot(left, right, width));
  }
}

export function reorder(values: usize, order: usize, result: usize, count: u32): void {
  for (let entry: u32 = 0; entry < count; entry++)
    write(result, entry, read(values, readIndex(order, entry)));
}
