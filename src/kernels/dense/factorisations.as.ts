import { addScaled, addTo, at, clear, copyValues, factor, over, setIdentity } from './small.as';

export function cholesky(a: usize, lower: usize, batch: u32, n: u32): void {
  copyValues(lower, a, batch * n * n);
  for (let i: u32 = 0; i < batch; i++) factor(at(lower, i * n * n), n);
}

export function triangularSolve(
  lower: usize,
  b: usize,
  x: usize,
  batch: u32,
  n: u32,
  columns: u32,
  lowerStep: u32,
  transposed: u32,
): void {
  copyValues(x, b, batch * n * columns);
  for (let i: u32 = 0; i < batch; i++) {
    const L = at(lower, i * lowerStep);
    const block = at(x, i * n * columns);
    for (let done: u32 = 0; done < n; done++) {
      const r = transposed ? n - 1 - done : done;
      const row = at(block, r * columns);
      const entries = at(L, r * n);
      if (!transposed && columns === 1) addTo(row, 0, -dot(entries, block, r));
      for (let k: u32 = 0; !transposed && columns > 1 && k < r; k++) {
        if (read(entries, k) !== 0) addScaled(row, -read(entries, k), at(block, k * columns), columns);
      }
      const pivot = read(entries, r);
      for (let j: u32 = 0; j < columns; j++) write(row, j, pivot === 0 ? 0 : read(row, j) / pivot);
      if (transposed && columns === 1) addScaled(block, -read(row, 0), entries, r);
      for (let k: u32 = 0; transposed && columns > 1 && k < r; k++) {
        if (read(entries, k) !== 0) addScaled(at(block, k * columns), -read(entries, k), row, columns);
      }
    }
  }
}

function reflectRow(x: usize, v: usize, count: u32): void {
  addScaled(x, -dot(x, v, count), v, count);
}

/** See shaders/dense/lq.wgsl. */
export function lq(
  a: usize,
  lower: usize,
  q: usize,
  work: usize,
  batch: u32,
  rows: u32,
  columns: u32,
  needsQ: u32,
): void {
  const size = rows * columns;
  clear(lower, batch * rows * rows);
  for (let i: u32 = 0; i < batch; i++) {
    const L = at(lower, i * rows * rows);
    copyValues(work, at(a, i * size), size);
    for (let r: u32 = 0; r < rows; r++) {
      const v = at(work, r * columns + r);
      const count = columns - r;
      const norm = sqrt<Real>(dot(v, v, count));
      const first = read(v, 0);
      const flip: Real = first > 0 ? 1 : -1;
      addTo(v, 0, flip * norm);
      const scale = over(1, sqrt<Real>(norm) * sqrt<Real>(norm + abs<Real>(first)));
      for (let k: u32 = 0; k < count; k++) write(v, k, read(v, k) * scale);
      write(L, r * rows + r, norm);
      for (let below = r + 1; below < rows; below++) {
        const x = at(work, below * columns + r);
        reflectRow(x, v, count);
        write(L, below * rows + r, -flip * read(x, 0));
      }
      if (!needsQ) continue;
      const direction = at(q, i * size + r * columns);
      clear(direction, columns);
      write(direction, r, -flip);
      for (let left = r + 1; left > 0; left--) {
        const k = left - 1;
        reflectRow(at(direction, k), at(work, k * columns + k), columns - k);
      }
    }
  }
}

function swapRows(matrix: usize, n: u32, a: u32, b: u32, count: u32): void {
  for (let k: u32 = 0; k < count; k++) {
    const value = read(matrix, a * n + k);
    write(matrix, a * n + k, read(matrix, b * n + k));
    write(matrix, b * n + k, value);
  }
}

export function lu(a: usize, lower: usize, upper: usize, permutation: usize, batch: u32, n: u32): void {
  copyValues(upper, a, batch * n * n);
  for (let i: u32 = 0; i < batch; i++) {
    const L = at(lower, i * n * n),
      U = at(upper, i * n * n),
      P = at(permutation, i * n * n);
    setIdentity(L, n);
    setIdentity(P, n);
    for (let k: u32 = 0; k < n; k++) {
      let best = k;
      for (let r = k + 1; r < n; r++)
        if (abs<Real>(read(U, r * n + k)) > abs<Real>(read(U, best * n + k))) best = r;
      swapRows(U, n, k, best, n);
      swapRows(P, n, k, best, n);
      swapRows(L, n, k, best, k);
      const pivot = read(U, k * n + k);
      for (let r = k + 1; r < n; r++) {
        const ratio: Real = pivot === 0 ? 0 : read(U, r * n + k) / pivot;
        write(L, r * n + k, ratio);
        addScaled(at(U, r * n + k), -ratio, at(U, k * n + k), n - k);
        write(U, r * n + k, 0);
      }
    }
  }
}
