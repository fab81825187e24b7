// @inline
function combineLanes(a: v128, b: v128, largest: u32): v128 {
  return largest ? v128.max<Real>(a, b) : v128.add<Real>(a, b);
}

/** [a₀ + a₁, a₂ + a₃, b₀ + b₁, b₂ + b₃] */
// @inline
function addPairs(a: v128, b: v128): v128 {
  return f32x4.add(f32x4.shuffle(a, b, 0, 2, 4, 6), f32x4.shuffle(a, b, 1, 3, 5, 7));
}

/** A term is what lies at x, or its product with what lies `apart` further on. */
// @inline
function termsAt(x: usize, apart: usize, isProduct: bool): v128 {
  return isProduct ? v128.mul<Real>(v128.load(x), v128.load(x + apart)) : v128.load(x);
}

// @inline
function oneOfEach(x: usize, run: u32): v128 {
  const low = v128.load32_lane(x + run, v128.load32_zero(x), 1);
  return v128.load32_lane(x + 3 * run, v128.load32_lane(x + 2 * run, low, 2), 3);
}

/** Sums neighbouring runs: each lane by itself, then the lanes, then the terms left over. In float32 it does four runs at a time. */
// @inline
function sumTerms(x: usize, apart: usize, result: usize, runs: u32, count: u32, isProduct: bool): void {
  const run = count * BYTES;
  let done: u32 = 0;
  for (; LANES === 4 && done + 4 <= runs; done += 4, x += 3 * run) {
    let a = splat(0),
      b = a,
      c = a,
      d = a;
    const end = x + run;
    for (; x + 16 <= end; x += 16) {
      a = f32x4.add(a, termsAt(x, apart, isProduct));
      b = f32x4.add(b, termsAt(x + run, apart, isProduct));
      c = f32x4.add(c, termsAt(x + 2 * run, apart, isProduct));
      d = f32x4.add(d, termsAt(x + 3 * run, apart, isProduct));
    }
    let totals = addPairs(addPairs(a, b), addPairs(c, d));
    for (; x < end; x += 4) {
      const terms = oneOfEach(x, run);
      totals = f32x4.add(totals, isProduct ? f32x4.mul(terms, oneOfEach(x + apart, run)) : terms);
    }
    writeLanes(result, done, totals);
  }
  for (; done < runs; done++) {
    const end = x + run;
    let lanes = splat(0);
    for (; x + 16 <= end; x += 16) lanes = v128.add<Real>(lanes, termsAt(x, apart, isProduct));
    let total = sumLanes(lanes);
    for (; x < end; x += BYTES) total += isProduct ? read(x, 0) * read(x + apart, 0) : read(x, 0);
    write(result, done, total);
  }
}

function sumRuns(x: usize, apart: usize, result: usize, runs: u32, count: u32, isProduct: u32): void {
  if (isProduct) sumTerms(x, apart, result, runs, count, true);
  else sumTerms(x, 0, result, runs, count, false);
}

// @inline
function reduceRows(x: usize, result: usize, rows: u32, width: u32, largest: u32): void {
  const row = width * BYTES,
    end = x + rows * row;
  let j: u32 = 0;
  for (; j + 4 * LANES <= width; j += 4 * LANES) {
    let at = x + j * BYTES;
    let a = v128.load(at),
      b = v128.load(at, 16),
      c = v128.load(at, 32),
      d = v128.load(at, 48);
    for (at += row; at < end; at += row) {
      a = combineLanes(a, v128.load(at), largest);
      b = combineLanes(b, v128.load(at, 16), largest);
      c = combineLanes(c, v128.load(at, 32), largest);
      d = combineLanes(d, v128.load(at, 48), largest);
    }
    writeLanes(result, j, a);
    writeLanes(result, j + LANES, b);
    writeLanes(result, j + 2 * LANES, c);
    writeLanes(result, j + 3 * LANES, d);
  }
  for (; j < width; j += LANES) {
    let total = readLanes(x, j);
    for (let at = x + j * BYTES + row; at < end; at += row)
      total = combineLanes(total, v128.load(at), largest);
    storeUpTo(result + j * BYTES, total, (width - j) * BYTES);
  }
}

/** Reduces [outer, count, inner] to [outer, parts, inner]; a part is a run of neighbouring rows. A sum with `inner` 1 may be of x times `factor`. */
export function reduce(
  x: usize,
  result: usize,
  outer: u32,
  count: u32,
  inner: u32,
  parts: u32,
  largest: u32,
  factor: usize,
  isProduct: u32,
): void {
  const run = (count + parts - 1) / parts;
  if (inner === 1 && !largest) {
    if (parts * run === count) return sumRuns(x, factor - x, result, outer * parts, run, isProduct);
    const whole = (parts - 1) * run;
    for (let block: u32 = 0; block < outer; block++, result += parts * BYTES) {
      const source = x + block * count * BYTES;
      sumRuns(source, factor - x, result, parts - 1, run, isProduct);
      sumRuns(source + whole * BYTES, factor - x, result + (parts - 1) * BYTES, 1, count - whole, isProduct);
    }
    return;
  }
  for (let block: u32 = 0; block < outer; block++) {
    for (let part: u32 = 0; part < parts; part++) {
      const rows = min(run, count - part * run);
      const source = x + (block * count + part * run) * inner * BYTES;
      const destination = result + (block * parts + part) * inner * BYTES;
      if (largest) reduceRows(source, destination, rows, inner, 1);
      else reduceRows(source, destination, rows, inner, 0);
    }
  }
}
