import { logarithm } from '../dense/elementary.as';

const SMALLEST_FACTOR = 1e-7;

export function quadrature(
  rho: usize,
  nodes: usize,
  weights: usize,
  partials: usize,
  size: u32,
  count: u32,
  parts: u32,
  order: u32,
): void {
  for (let i: u32 = 0; i < size * parts; i++) {
    const at = <f64>read(rho, i / parts);
    let total: f64 = 0;
    for (let k = i % parts; k < count; k += parts) {
      const node = <f64>read(nodes, k);
      let factor = 1 + at * node;
      if (factor < SMALLEST_FACTOR) factor = SMALLEST_FACTOR;
      let term = <f64>read(weights, k);
      if (order === 0) term *= logarithm(factor);
      for (let n: u32 = 0; n < order; n++) term *= node / factor;
      total += term;
    }
    write(partials, i, <Real>total);
  }
}

export function powerSeries(rho: usize, coefficients: usize, result: usize, size: u32, terms: u32): void {
  for (let i: u32 = 0; i < size; i++) {
    let total: Real = 0;
    for (let k = terms; k > 0; k--) total = total * read(rho, i) + read(coefficients, k - 1);
    write(result, i, total);
  }
}
