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

/** Four vectors of a row at a time, for a width that they divide. */
function sumWholeRows(
  rowStart: usize,
  column: usize,
  values: usize,
  x: usize,
  rows: u32,
  width: u32,
  sums: usize,
): void {
  const rowBytes = width * BYTES;
  for (let row: u32 = 0; row < rows; row++) {
    const end = readIndex(rowStart, row + 1);
    for (let first: u32 = 0; first < rowBytes; first += 64) {
      let a = splat(0),
        b = a,
        c = a,
        d = a;
      for (let entry = readIndex(rowStart, row); entry < end; entry++) {
        const weight = v128.load_splat<Real>(values + entry * BYTES);
        const neighbour = x + readIndex(column, entry) * rowBytes + first;
        a = addProduct(a, weight, v128.load(neighbour));
        b = addProduct(b, weight, v128.load(neighbour, 16));
        c = addProduct(c, weight, v128.load(neighbour, 32));
        d = addProduct(d, weight, v128.load(neighbour, 48));
      }
      const result = sums + row * rowBytes + first;
      v128.store(result, a);
      v128.store(result, b, 16);
      v128.store(result, c, 32);
      v128.store(result, d, 48);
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
  if (!isScaled && width % (4 * LANES) === 0) {
    sumWholeRows(rowStart, column, values, x, rows, width, sums);
    return;
  }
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

/** Each head sums its own run of columns, with its own values. */
export function headProducts(
  rowStart: usize,
  column: usize,
  values: usize,
  x: usize,
  rows: u32,
  width: u32,
  heads: u32,
  sums: usize,
): void {
  const span = width / heads;
  for (let row: u32 = 0; row < rows; row++) {
    const start = readIndex(rowStart, row);
    const end = readIndex(rowStart, row + 1);
    for (let head: u32 = 0; head < heads; head++) {
      const last = (head + 1) * span;
      for (let lane = head * span; span < LANES && lane < last; lane++) {
        let total: Real = 0;
        for (let entry = start; entry < end; entry++)
          total += read(values, entry * heads + head) * read(x, readIndex(column, entry) * width + lane);
        write(sums, row * width + lane, total);
      }
      for (let lane = head * span; span >= LANES && lane < last; lane += 2 * LANES) {
        const first = min(lane, last - LANES);
        const second = min(lane + LANES, last - LANES);
        let a = splat(0),
          b = a;
        for (let entry = start; entry < end; entry++) {
          const weight = v128.load_splat<Real>(values + (entry * heads + head) * BYTES);
          const neighbour = readIndex(column, entry) * width;
          a = addProduct(a, weight, readLanes(x, neighbour + first));
          b = addProduct(b, weight, readLanes(x, neighbour + second));
        }
        writeLanes(sums, row * width + first, a);
        writeLanes(sums, row * width + second, b);
      }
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
  heads: u32,
): void {
  const headBytes = width * BYTES;
  for (let entry: u32 = 0; entry < count; entry++) {
    const left = a + readIndex(row, entry) * heads * headBytes;
    const right = b + readIndex(column, entry) * heads * headBytes;
    for (let head: u32 = 0; head < heads; head++)
      write(result, entry * heads + head, dot(left + head * headBytes, right + head * headBytes, width));
  }
}

export function rowMaxima(starts: usize, values: usize, result: usize, rows: u32, width: u32): void {
  for (let row: u32 = 0; row < rows; row++) {
    const start = readIndex(starts, row);
    const end = readIndex(starts, row + 1);
    for (let lane: u32 = 0; lane < width; lane++) {
      let largest: Real = start < end ? read(values, start * width + lane) : 0;
      for (let entry = start + 1; entry < end; entry++) {
        const value = read(values, entry * width + lane);
        largest = select<Real>(value, largest, value > largest);
      }
      write(result, row * width + lane, largest);
    }
  }
}

export function reorder(values: usize, order: usize, result: usize, count: u32, width: u32): void {
  if (width === 1) {
    for (let entry: u32 = 0; entry < count; entry++)
      write(result, entry, read(values, readIndex(order, entry)));
    return;
  }
  for (let entry: u32 = 0; entry < count; entry++) {
    const source = readIndex(order, entry) * width;
    const to = entry * width;
    let lane: u32 = 0;
    for (; lane + LANES <= width; lane += LANES)
      writeLanes(result, to + lane, readLanes(values, source + lane));
    for (; lane < width; lane++) write(result, to + lane, read(values, source + lane));
  }
}
