// Householder reduction of a symmetric matrix of norm at most 1 to tridiagonal form, last row first.
// Only the lower triangle is kept, packed by rows. A reflection's update A ← A − u qᵀ − q uᵀ waits
// for the next reflection's product A v, so that each reads the matrix once.

function rowOf(matrix: usize, row: u32): usize {
  return matrix + ((row * (row + 1)) / 2) * BYTES;
}

/** Fills the triangle from compressed rows. `vectors` has room for 4n values. */
export function start(
  rowStart: usize,
  column: usize,
  values: usize,
  matrix: usize,
  vectors: usize,
  remaining: usize,
  n: u32,
): void {
  memory.fill(matrix, 0, rowOf(0, n));
  memory.fill(vectors, 0, 4 * n * BYTES);
  for (let row: u32 = 0; row < n; row++) {
    for (let entry = readIndex(rowStart, row); entry < readIndex(rowStart, row + 1); entry++) {
      const j = readIndex(column, entry);
      if (j <= row) write(rowOf(matrix, row), j, read(values, entry));
    }
  }
  store<u32>(remaining, n);
}

/** Applies the waiting update to row i, and adds that row's and its mirror's share of A v to p. */
function updateRow(row: usize, i: u32, u: usize, q: usize, v: usize, p: usize): void {
  const minusU = -read(u, i),
    minusQ = -read(q, i),
    weight = read(v, i);
  const minusULanes = splat(minusU),
    minusQLanes = splat(minusQ),
    weightLanes = splat(weight);
  let lanes = splat(0);
  let j: u32 = 0;
  for (; j + LANES <= i; j += LANES) {
    const a = addProduct(
      addProduct(readLanes(row, j), minusULanes, readLanes(q, j)),
      minusQLanes,
      readLanes(u, j),
    );
    writeLanes(row, j, a);
    lanes = addProduct(lanes, a, readLanes(v, j));
    writeLanes(p, j, addProduct(readLanes(p, j), a, weightLanes));
  }
  let total = sumLanes(lanes);
  for (; j <= i; j++) {
    const a = read(row, j) + minusU * read(q, j) + minusQ * read(u, j);
    write(row, j, a);
    total += a * read(v, j);
    if (j < i) write(p, j, read(p, j) + a * weight);
  }
  write(p, i, total);
}

/** Finishes the last remaining row. offDiagonal[i] joins rows i − 1 and i. */
export function reflect(
  matrix: usize,
  vectors: usize,
  remaining: usize,
  diagonal: usize,
  offDiagonal: usize,
  n: u32,
): void {
  const i = readIndex(remaining, 0) - 1;
  store<u32>(remaining, i);
  const u = vectors,
    q = u + n * BYTES,
    v = q + n * BYTES,
    p = v + n * BYTES;
  const row = rowOf(matrix, i);
  updateRow(row, i, u, q, v, p);
  write(diagonal, i, read(row, i));

  // H = I − v vᵀ with |v|² = 2 maps the row onto its last entry; v = 0 where only rounding is left.
  const norm = sqrt<Real>(dot(row, row, i));
  write(offDiagonal, i, 0);
  memory.fill(v, 0, i * BYTES);
  if (norm > 1e-15) {
    const last = read(row, i - 1);
    const image = last > 0 ? -norm : norm;
    write(offDiagonal, i, image);
    write(row, i - 1, last - image);
    const scale = <Real>1 / sqrt<Real>(norm * (norm + abs<Real>(last)));
    for (let j: u32 = 0; j < i; j++) write(v, j, read(row, j) * scale);
  }

  for (let r: u32 = 0; r < i; r++) updateRow(rowOf(matrix, r), r, u, q, v, p);
  const half = dot(v, p, i) / 2;
  for (let j: u32 = 0; j < i; j++) {
    write(u, j, read(v, j));
    write(q, j, read(p, j) - half * read(v, j));
  }
}
