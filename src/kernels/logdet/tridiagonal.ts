export interface Quadrature {
  nodes: number[];
  weights: number[];
}

/**
 * The eigenvalues of a symmetric tridiagonal matrix and the squared first entries of its eigenvectors,
 * by implicit QR steps with Wilkinson's shift. `offDiagonal[i]` joins rows i and i + 1.
 */
export function tridiagonalSpectrum(diagonal: ArrayLike<number>, offDiagonal: ArrayLike<number>): Quadrature {
  const d = Float64Array.from(diagonal);
  const e = Float64Array.from(offDiagonal);
  const first = d.map((_, i) => (i === 0 ? 1 : 0));
  const scale = [...d, ...e].reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  const isNegligible = (i: number): boolean => !(Math.abs(e[i]) > Number.EPSILON * scale);

  for (let high = d.length - 1; high > 0;) {
    if (isNegligible(high - 1)) {
      high--;
      continue;
    }
    let low = high - 1;
    while (low > 0 && !isNegligible(low - 1)) low--;
    const gap = (d[high - 1] - d[high]) / 2;
    const shift = d[high] - e[high - 1] ** 2 / (gap + (gap < 0 ? -1 : 1) * Math.hypot(gap, e[high - 1]));

    // Each rotation clears the bulge that the one before it made.
    let lead = d[low] - shift;
    let bulge = e[low];
    for (let i = low; i < high; i++) {
      const radius = Math.sqrt(lead * lead + bulge * bulge);
      const c = radius === 0 ? 1 : lead / radius;
      const s = radius === 0 ? 0 : bulge / radius;
      if (i > low) e[i - 1] = radius;
      const mixed = s * (d[i + 1] - d[i]) + 2 * c * e[i];
      d[i] += s * mixed;
      d[i + 1] -= s * mixed;
      e[i] = c * mixed - e[i];
      lead = e[i];
      if (i + 1 < high) {
        bulge = s * e[i + 1];
        e[i + 1] *= c;
      }
      const upper = first[i];
      first[i] = c * upper + s * first[i + 1];
      first[i + 1] = c * first[i + 1] - s * upper;
    }
  }
  return { nodes: [...d], weights: [...first].map((entry) => entry * entry) };
}
