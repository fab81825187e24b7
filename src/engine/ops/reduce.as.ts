// @inline
function combineLanes(a: v128, b: v128, largest: u32): v128 {
  return largest ? v128.max<Real>(a, b) : v128.add<Real>(a, b);
}

function sumRun(x: usize, count: u32): Real {
  let lanes = splat(0);
  let i: u32 = 0;
  for (; i + LANES <= count; i += LANES) lanes = v128.add<Real>(lanes, readLanes(x, i));
  let total = sumLanes(lanes);
  for (; i < count; i++) total += read(x, i);
  return total;
}

/** [a₀ + a₁, a₂ + a₃, b₀ + b₁, b₂ + b₃] */
// @inline
function addPairs(a: v128, b: v128): v128 {
  return f32x4.add(f32x4.shuffle(a, b, 0, 2, 4, 6), f32x4.shuffle(a, b, 1, 3, 5, 7));
}

/** `sumRun` of each of `runs` neighbouring runs. In float32 it does four at a time, with their terms in the same order. */
function sumRuns(x: usize, result: usize, runs: u32, count: u32): void {
  const run = count * BYTES;
  let done: u32 = 0;
  for (; LANES === 4 && done + 4 <= runs; done += 4, x += 3 * run) {
    let a = splat(0),
      b = a,
      c = a,
      d = a;
    const end = x + run;
    for (; x + 16 <= end; x += 16) {
      a = f32x4.add(a, v128.load(x));
      b = f32x4.add(b, v128.load(x + run));
      c = f32x4.add(c, v128.load(x + 2 * run));
      d = f32x4.add(d, v128.load(x + 3 * run));
    }
    let totals = addPairs(addPairs(a, b), addPairs(c, d));
    for (; x < end; x += 4) {
      const low = v128.load32_lane(x + run, v128.load32_zero(x), 1);
      totals = f32x4.add(totals, v128.load32_lane(x + 3 * run, v128.load32_lane(x + 2 * run, low, 2), 3));
    }
    writeLanes(result, done, totals);
  }
  for (; done < runs; done++, x += run) write(result, done, sumRun(x, count));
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

/** Reduces [outer, count, inner] to [outer, parts, inner]; a part is a run of neighbouring rows. */
export function reduce(
  x: usize,
  result: usize,
  outer: u32,
  count: u32,
  inner: u32,
  parts: u32,
  largest: u32,
): void {
  const run = (count + parts - 1) / parts;
  const isOfRuns = inner === 1 && !largest;
  if (isOfRuns && parts * run === count) return sumRuns(x, result, outer * parts, run);
  for (let block: u32 = 0; block < outer; block++) {
    if (isOfRuns) sumRuns(x + block * count * BYTES, result + block * parts * BYTES, parts - 1, run);
    for (let part = isOfRuns ? parts - 1 : 0; part < parts; part++) {
      const rows = min(run, count - part * run);
      const source = x + (block * count + part * run) * inner * BYTES;
      const destination = result + (block * parts + part) * inner * BYTES;
      if (isOfRuns) write(destination, 0, sumRun(source, rows));
      else if (largest) reduceRows(source, destination, rows, inner, 1);
      else reduceRows(source, destination, rows, inner, 0);
    }
  }
}
