function addSquare(total: v128, a: v128, b: v128): v128 {
  const difference = v128.sub<Real>(a, b);
  return addProduct(total, difference, difference);
}

/** Four vectors of points at a time. A tile past the edge moves back and repeats some work. */
function rowInTiles(z: usize, s: usize, result: usize, depth: u32, points: u32): void {
  for (let j: u32 = 0; j < points; j += 4 * LANES) {
    const start = min(j, points - 4 * LANES);
    let a = splat(0),
      b = a,
      c = a,
      d = a;
    let from = s + start * BYTES;
    for (let k: u32 = 0; k < depth; k++, from += points * BYTES) {
      const centre = splat(read(z, k));
      a = addSquare(a, centre, v128.load(from));
      b = addSquare(b, centre, v128.load(from, 16));
      c = addSquare(c, centre, v128.load(from, 32));
      d = addSquare(d, centre, v128.load(from, 48));
    }
    const to = result + start * BYTES;
    v128.store(to, a);
    v128.store(to, b, 16);
    v128.store(to, c, 32);
    v128.store(to, d, 48);
  }
}

/** See shaders/dense/squared-distances.wgsl. */
export function squaredDistances(
  z: usize,
  s: usize,
  result: usize,
  groups: u32,
  count: u32,
  depth: u32,
  points: u32,
): void {
  for (let row: u32 = 0; row < groups * count; row++) {
    const centre = z + row * depth * BYTES;
    const columns = s + (row / count) * depth * points * BYTES;
    if (points >= 4 * LANES) {
      rowInTiles(centre, columns, result + row * points * BYTES, depth, points);
      continue;
    }
    for (let j: u32 = 0; j < points; j++) {
      let total: Real = 0;
      for (let k: u32 = 0; k < depth; k++) {
        const difference = read(centre, k) - read(columns, k * points + j);
        total += difference * difference;
      }
      write(result, row * points + j, total);
    }
  }
}
