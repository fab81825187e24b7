// @inline
function withTerm(total: v128, weight: v128, term: v128, isWeighted: bool): v128 {
  return isWeighted ? addProduct(total, weight, term) : v128.add<Real>(total, term);
}

/** Sums each row in strips of `vectors`. That and `isWeighted` are constants where this is inlined, so the inner loop has no branch. */
// @inline
function sumInStrips(
  rowStart: usize,
  column: usize,
  values: usize,
  x: usize,
  rows: u32,
  rowBytes: u32,
  sums: usize,
  vectors: u32,
  isWeighted: bool,
): void {
  for (const last = rowStart + rows * 4; rowStart < last; rowStart += 4, sums += rowBytes) {
    const start = readIndex(rowStart, 0),
      end = column + readIndex(rowStart, 1) * 4;
    for (let first: u32 = 0; first < rowBytes; first += 16 * vectors) {
      const strip = x + first;
      let a = splat(0),
        b = a,
        c = a,
        d = a;
      for (
        let entry = column + start * 4, value = values + start * BYTES;
        entry < end;
        entry += 4, value += BYTES
      ) {
        const weight = isWeighted ? v128.load_splat<Real>(value) : a;
        const neighbour = strip + load<u32>(entry) * rowBytes;
        a = withTerm(a, weight, v128.load(neighbour), isWeighted);
        if (vectors > 1) b = withTerm(b, weight, v128.load(neighbour, 16), isWeighted);
        if (vectors > 2) c = withTerm(c, weight, v128.load(neighbour, 32), isWeighted);
        if (vectors > 3) d = withTerm(d, weight, v128.load(neighbour, 48), isWeighted);
      }
      const left = rowBytes - first;
      storeUpTo(sums + first, a, left);
      if (vectors > 1) storeUpTo(sums + first + 16, b, left - 16);
      if (vectors > 2) storeUpTo(sums + first + 32, c, left - 32);
      if (vectors > 3) storeUpTo(sums + first + 48, d, left - 48);
    }
  }
}

// @inline
function sumRows(
  rowStart: usize,
  column: usize,
  values: usize,
  x: usize,
  rows: u32,
  width: u32,
  sums: usize,
  isWeighted: bool,
): void {
  const vectors = (width + LANES - 1) / LANES,
    bytes = width * BYTES;
  if (vectors === 1) sumInStrips(rowStart, column, values, x, rows, bytes, sums, 1, isWeighted);
  else if (vectors === 2) sumInStrips(rowStart, column, values, x, rows, bytes, sums, 2, isWeighted);
  else if ((vectors + 2) / 3 === (vectors + 3) / 4)
    sumInStrips(rowStart, column, values, x, rows, bytes, sums, 3, isWeighted);
  else sumInStrips(rowStart, column, values, x, rows, bytes, sums, 4, isWeighted);
}

export function sparseProduct(
  rowStart: usize,
  column: usize,
  values: usize,
  x: usize,
  rows: u32,
  width: u32,
  sums: usize,
): void {
  sumRows(rowStart, column, values, x, rows, width, sums, true);
}

/** The product with a matrix whose entries are all 1. */
export function neighbourSums(
  rowStart: usize,
  column: usize,
  x: usize,
  rows: u32,
  width: u32,
  sums: usize,
): void {
  sumRows(rowStart, column, 0, x, rows, width, sums, false);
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
    for (const end = order + count * 4; order < end; order += 4, result += BYTES)
      store<Real>(result, read(values, load<u32>(order)));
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
