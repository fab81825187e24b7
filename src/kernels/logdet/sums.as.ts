import { logarithms } from '../dense/elementary.as';

const SMALLEST_FACTOR = 1e-7;

// @inline
function readPair(array: usize, i: u32): v128 {
  return BYTES === 8 ? readLanes(array, i) : f64x2.promote_low_f32x4(v128.load64_zero(array + i * 4));
}

/** Part j sums the nodes j, j + parts, … in float64. Two parts go side by side. */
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
  for (let i: u32 = 0; i < size; i++) {
    const at = f64x2.splat(<f64>read(rho, i));
    for (let part: u32 = 0; part < parts; part += 2) {
      let totals = f64x2.splat(0);
      let k = part;
      do {
        const present = i64x2.replace_lane(i64x2.splat(-1), 1, k + 1 < count ? -1 : 0);
        const node = v128.and(readPair(nodes, k), present);
        const factor = f64x2.pmax(
          f64x2.add(f64x2.splat(1), f64x2.mul(at, node)),
          f64x2.splat(SMALLEST_FACTOR),
        );
        let term = v128.and(readPair(weights, k), present);
        if (order === 0) term = f64x2.mul(term, logarithms(factor));
        for (let n: u32 = 0; n < order; n++) term = f64x2.mul(term, f64x2.div(node, factor));
        totals = f64x2.add(totals, term);
      } while ((k += parts) < count);
      write(partials, i * parts + part, <Real>f64x2.extract_lane(totals, 0));
      if (part + 1 < parts) write(partials, i * parts + part + 1, <Real>f64x2.extract_lane(totals, 1));
    }
  }
}

export function powerSeries(rho: usize, coefficients: usize, result: usize, size: u32, terms: u32): void {
  for (let i: u32 = 0; i < size; i++) {
    let total: Real = 0;
    for (let k = terms; k > 0; k--) total = total * read(rho, i) + read(coefficients, k - 1);
    write(result, i, total);
  }
}
