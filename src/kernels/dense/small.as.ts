// Row-major matrix algebra for kernels that walk small matrices. The twin of shaders/dense/small.wgsl.
import { logarithm } from './elementary.as';

export const PLAIN: u32 = 0;
export const LEFT_TRANSPOSED: u32 = 1;
export const RIGHT_TRANSPOSED: u32 = 2;
export const EPSILON: Real = <Real>(BYTES === 4 ? 1.2e-7 : 2.2e-16);

/** The address of element i. */
export function at(array: usize, i: u32): usize {
  return array + i * BYTES;
}

export function addTo(array: usize, i: u32, value: Real): void {
  write(array, i, read(array, i) + value);
}

export function clear(x: usize, count: u32): void {
  let i: u32 = 0;
  for (; i + LANES <= count; i += LANES) writeLanes(x, i, splat(0));
  for (; i < count; i++) write(x, i, 0);
}

export function copyValues(destination: usize, source: usize, count: u32): void {
  let i: u32 = 0;
  for (; i + LANES <= count; i += LANES) writeLanes(destination, i, readLanes(source, i));
  for (; i < count; i++) write(destination, i, read(source, i));
}

export function setIdentity(x: usize, n: u32): void {
  clear(x, n * n);
  for (let i: u32 = 0; i < n; i++) write(x, i * n + i, 1);
}

export function addScaled(y: usize, scale: Real, x: usize, count: u32): void {
  const scales = splat(scale);
  let i: u32 = 0;
  for (; i + LANES <= count; i += LANES)
    writeLanes(y, i, addProduct(readLanes(y, i), scales, readLanes(x, i)));
  for (; i < count; i++) addTo(y, i, scale * read(x, i));
}

/** result += scale · a b, where `form` may transpose one factor. Zeros in a are skipped. */
export function accumulate(
  result: usize,
  scale: Real,
  a: usize,
  b: usize,
  rows: u32,
  depth: u32,
  columns: u32,
  form: u32,
): void {
  const isByDots = form === RIGHT_TRANSPOSED || (form === PLAIN && columns === 1);
  for (let i: u32 = 0; i < rows; i++) {
    const row = at(result, i * columns);
    if (isByDots) {
      for (let j: u32 = 0; j < columns; j++)
        addTo(row, j, scale * dot(at(a, i * depth), at(b, j * depth), depth));
      continue;
    }
    for (let k: u32 = 0; k < depth; k++) {
      const entry = read(a, form === PLAIN ? i * depth + k : k * rows + i);
      if (entry !== 0) addScaled(row, scale * entry, at(b, k * columns), columns);
    }
  }
}

export function multiply(
  result: usize,
  a: usize,
  b: usize,
  rows: u32,
  depth: u32,
  columns: u32,
  form: u32,
): void {
  clear(result, rows * columns);
  accumulate(result, 1, a, b, rows, depth, columns, form);
}

export function symmetrise(x: usize, n: u32): void {
  for (let i: u32 = 0; i < n; i++) {
    for (let j: u32 = 0; j < i; j++) {
      const middle = (read(x, i * n + j) + read(x, j * n + i)) / 2;
      write(x, i * n + j, middle);
      write(x, j * n + i, middle);
    }
  }
}

/** Division by a pivot. A pivot that is not positive marks a direction without variance. */
export function over(value: Real, pivot: Real): Real {
  return pivot <= 0 ? 0 : value / pivot;
}

/**
 * Cholesky in place, from the lower triangle. A pivot lost in rounding becomes 0, and a clearly
 * negative one −1. Returns whether all were positive.
 */
export function factor(L: usize, n: u32): bool {
  let isPositive = true;
  for (let i: u32 = 0; i < n; i++) {
    const row = at(L, i * n);
    const size = abs<Real>(read(row, i));
    // Leading entries far below rounding are skipped, so a banded matrix costs only its band.
    const negligible = (EPSILON / 16) * sqrt<Real>(size);
    let first: u32 = 0;
    for (; first < i && abs<Real>(read(row, first)) <= negligible * read(L, first * n + first); first++)
      write(row, first, 0);
    const band = at(row, first);
    for (let j = first; j < i; j++) {
      write(row, j, over(read(row, j) - dot(band, at(L, j * n + first), j - first), read(L, j * n + j)));
    }
    const pivot = read(row, i) - dot(band, band, i - first);
    if (pivot > 4 * EPSILON * size) {
      write(row, i, sqrt<Real>(pivot));
    } else {
      write(row, i, pivot >= -sqrt<Real>(EPSILON) * size ? 0 : pivot < 0 ? -1 : pivot);
      isPositive = false;
    }
    clear(at(row, i + 1), n - i - 1);
  }
  return isPositive;
}

/** x ← L⁻¹ x */
export function solveLower(L: usize, x: usize, n: u32): void {
  for (let i: u32 = 0; i < n; i++)
    write(x, i, over(read(x, i) - dot(at(L, i * n), x, i), read(L, i * n + i)));
}

/** x ← (L Lᵀ)⁻¹ x, for each of `count` vectors that lie one after another. */
export function solveFactored(L: usize, vectors: usize, n: u32, count: u32): void {
  for (let k: u32 = 0; k < count; k++) {
    const x = at(vectors, k * n);
    solveLower(L, x, n);
    for (let left = n; left > 0; left--) {
      const i = left - 1;
      write(x, i, over(read(x, i), read(L, i * n + i)));
      addScaled(x, -read(x, i), at(L, i * n), i);
    }
  }
}

/** log det (L Lᵀ). Pivots are multiplied for as long as that is safe, to save logarithms. */
export function factoredLogDet(L: usize, n: u32): Real {
  let total: f64 = 0;
  let product: f64 = 1;
  for (let i: u32 = 0; i < n; i++) {
    product *= <f64>read(L, i * n + i);
    if (i + 1 < n && product > 1e-100 && product < 1e100) continue;
    total += logarithm(product);
    product = 1;
  }
  return <Real>(2 * total);
}
