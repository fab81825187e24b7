// Textbook dense linear algebra on arrays of rows: the reference for the sparse and iterative code.
import { tensor } from '../src/engine';
import { SparsePattern } from '../src/kernels';

export const matrixOf = (rows, columns, entry) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (__, j) => entry(i, j)));
export const dot = (a, b) => a.reduce((total, value, i) => total + value * b[i], 0);
export const transposed = (a) => matrixOf(a[0].length, a.length, (i, j) => a[j][i]);
export const apply = (a, x) => a.map((row) => dot(row, x));
export const product = (a, b) => a.map((row) => apply(transposed(b), row));

/** Gauss–Jordan elimination with row pivoting. */
export function invert(matrix) {
  const n = matrix.length;
  const rows = matrix.map((row, i) => [...row, ...row.map((_, j) => Number(i === j))]);
  let logDet = 0;
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k; i < n; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivot = rows[k][k];
    logDet += Math.log(Math.abs(pivot));
    rows[k] = rows[k].map((value) => value / pivot);
    for (let i = 0; i < n; i++) {
      const factor = rows[i][k];
      if (i !== k) rows[i] = rows[i].map((value, j) => value - factor * rows[k][j]);
    }
  }
  return { inverse: rows.map((row) => row.slice(n)), logDet };
}

export function sparseOf(matrix, columns = matrix[0].length) {
  const entries = matrix.map((row) => row.flatMap((value, j) => (value === 0 ? [] : [j])));
  const rowStart = entries.reduce((starts, row) => [...starts, starts.at(-1) + row.length], [0]);
  const pattern = new SparsePattern(Uint32Array.from(rowStart), Uint32Array.from(entries.flat()), columns);
  const data = matrix.flat().filter((value) => value !== 0);
  return { pattern, values: tensor(data), data };
}
