function combine(a: Real, b: Real, largest: u32): Real {
  return largest ? max<Real>(a, b) : a + b;
}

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

function reduceRows(x: usize, result: usize, rows: u32, width: u32, largest: u32): void {
  let j: u32 = 0;
  for (; j + LANES <= width; j += LANES) {
    let total = readLanes(x, j);
    for (let i: u32 = 1; i < rows; i++) total = combineLanes(total, readLanes(x, i * width + j), largest);
    writeLanes(result, j, total);
  }
  for (; j < width; j++) {
    let total = read(x, j);
    for (let i: u32 = 1; i < rows; i++) total = combine(total, read(x, i * width + j), largest);
    write(result, j, total);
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
  for (let block: u32 = 0; block < outer; block++) {
    for (let part: u32 = 0; part < parts; part++) {
      const rows = min(run, count - part * run);
      const source = x + (block * count + part * run) * inner * BYTES;
      const destination = result + (block * parts + part) * inner * BYTES;
      if (inner === 1 && !largest) write(destination, 0, sumRun(source, rows));
      else reduceRows(source, destination, rows, inner, largest);
    }
  }
}
