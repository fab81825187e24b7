// Functions that WebAssembly lacks, and that WGSL lacks or computes too coarsely.
import type { Lanes } from './lanes';

function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}

/** Σ coefficient(k) xᵏ by Horner's rule, with a number of terms for each precision. */
function series<V>(m: Lanes<V>, x: V, terms: [number, number], coefficient: (k: number) => number): V {
  const last = terms[m.precision === 'float32' ? 0 : 1] - 1;
  let total = m.add(m.mul(x, coefficient(last)), coefficient(last - 1));
  for (let k = last - 2; k >= 0; k--) total = m.add(m.mul(total, x), coefficient(k));
  return total;
}

/** eˣ − 1 for |x| ≤ 0.35. */
export function expm1NearZero<V>(m: Lanes<V>, x: V): V {
  return m.mul(
    x,
    series(m, x, [7, 13], (k) => 1 / factorial(k + 1)),
  );
}

/** log(1 + x) = 2 atanh(x / (2 + x)) for −0.3 ≤ x ≤ 0.42. */
export function log1pNearZero<V>(m: Lanes<V>, x: V): V {
  const s = m.div(x, m.add(x, 2));
  return m.mul(
    s,
    series(m, m.mul(s, s), [5, 11], (k) => 2 / (2 * k + 1)),
  );
}

export function expm1<V>(m: Lanes<V>, x: V): V {
  return m.select(m.less(m.abs(x), 0.35), expm1NearZero(m, x), m.sub(m.exp(x), 1));
}

export function log1p<V>(m: Lanes<V>, x: V): V {
  return m.select(m.less(m.abs(x), 0.3), log1pNearZero(m, x), m.log(m.add(x, 1)));
}

// The next three take exp of a negative number only, so they cannot overflow.

export function tanh<V>(m: Lanes<V>, x: V): V {
  const decay = expm1(m, m.mul(m.abs(x), -2));
  const negative = m.div(decay, m.add(decay, 2));
  return m.select(m.less(x, 0), negative, m.neg(negative));
}

export function sigmoid<V>(m: Lanes<V>, x: V): V {
  const decay = m.exp(m.neg(m.abs(x)));
  return m.div(m.select(m.less(x, 0), decay, 1), m.add(decay, 1));
}

export function softplus<V>(m: Lanes<V>, x: V): V {
  return m.add(m.max(x, 0), log1p(m, m.exp(m.neg(m.abs(x)))));
}

// π in three parts; the first two are short, so their products with a whole number are exact.
const PI_PARTS = [3.140625, 9.67502593994140625e-4, 1.5099579909783765e-7];

/** sin(x + phase·π) = (−1)ᵏ sin(x − (k − phase)π), with the k that leaves at most π/2. */
export function shiftedSine<V>(m: Lanes<V>, x: V, phase: number): V {
  const k = m.floor(m.add(m.mul(x, 1 / Math.PI), phase + 0.5));
  const turns = m.sub(k, phase);
  const rest = PI_PARTS.reduce((left, part) => m.sub(left, m.mul(turns, part)), x);
  const sine = m.mul(
    rest,
    series(m, m.mul(rest, rest), [7, 11], (j) => (-1) ** j / factorial(2 * j + 1)),
  );
  const half = m.mul(k, 0.5);
  return m.select(m.equal(half, m.floor(half)), sine, m.neg(sine));
}

/** Three halvings of the angle, atan x = 2 atan(x / (1 + √(1 + x²))), leave at most π/16. */
export function atan<V>(m: Lanes<V>, x: V): V {
  const halve = (t: V): V => m.div(t, m.add(m.sqrt(m.add(m.mul(t, t), 1)), 1));
  const small = halve(halve(halve(m.min(m.max(x, -1e18), 1e18))));
  return m.mul(
    small,
    series(m, m.mul(small, small), [5, 11], (k) => (8 * (-1) ** k) / (2 * k + 1)),
  );
}
