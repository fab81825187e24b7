const SMALLEST_FACTOR = 1e-7;

/** For x > 0. The standard library's log keeps a table in memory, which a kernel may not. */
function logarithm(x: f64): f64 {
  // x = 2ᵏ f with √½ ≤ f < √2, and log f = 2 atanh s.
  const k = (reinterpret<i64>(x) - reinterpret<i64>(Math.SQRT1_2)) >> 52;
  const f = reinterpret<f64>(reinterpret<i64>(x) - (k << 52));
  const s = (f - 1) / (f + 1);
  const q = s * s;
  let tail = 1.0 / 11;
  if (BYTES === 8) tail += q * (1.0 / 13 + q * (1.0 / 15 + q * (1.0 / 17 + q / 19)));
  return (
    <f64>k * Math.LN2 + 2 * s * (1 + q * (1.0 / 3 + q * (1.0 / 5 + q * (1.0 / 7 + q * (1.0 / 9 + q * tail)))))
  );
}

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
