// The standard library's log and exp keep tables in memory, which a kernel may not.

export function logarithm(x: f64): f64 {
  if (!(x > 0 && x < Infinity)) return x === 0 ? -Infinity : x > 0 ? x : NaN;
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

/** `logarithm` of two numbers above 0, with the same bits. Where one is not finite, it gives NaN. */
// @inline
export function logarithms(x: v128): v128 {
  const k = i64x2.shr_s(i64x2.sub(x, f64x2.splat(Math.SQRT1_2)), 52);
  const f = i64x2.sub(x, i64x2.shl(k, 52));
  const one = f64x2.splat(1);
  const s = f64x2.div(f64x2.sub(f, one), f64x2.add(f, one));
  const q = f64x2.mul(s, s);
  let series = f64x2.splat(1.0 / 11);
  if (BYTES === 8) {
    const last = f64x2.add(f64x2.splat(1.0 / 17), f64x2.div(q, f64x2.splat(19)));
    series = horner(1.0 / 11, q, horner(1.0 / 13, q, horner(1.0 / 15, q, last)));
  }
  series = horner(
    1,
    q,
    horner(1.0 / 3, q, horner(1.0 / 5, q, horner(1.0 / 7, q, horner(1.0 / 9, q, series)))),
  );
  const exponent = f64x2.convert_low_i32x4_s(i32x4.shuffle(k, k, 0, 2, 0, 2));
  const finite = f64x2.add(f64x2.mul(exponent, f64x2.splat(Math.LN2)), f64x2.mul(f64x2.add(s, s), series));
  return f64x2.add(finite, f64x2.sub(x, x));
}

// @inline
function horner(coefficient: f64, x: v128, rest: v128): v128 {
  return f64x2.add(f64x2.splat(coefficient), f64x2.mul(x, rest));
}

export function exponential(x: f64): f64 {
  if (!(abs(x) < 708)) return x < 0 ? 0 : x * Infinity;
  // eˣ = 2ᵏ eʳ, with ln 2 in two parts so that r is exact.
  const k = nearest(x * Math.LOG2E);
  const r = x - k * 0.693359375 + k * 2.1219444005469057e-4;
  const high =
    1.0 / 5040 +
    r * (1.0 / 40320 + r * (1.0 / 362880 + r * (1.0 / 3628800 + r * (1.0 / 39916800 + r / 479001600))));
  const series =
    1 + r * (1 + r * (0.5 + r * (1.0 / 6 + r * (1.0 / 24 + r * (1.0 / 120 + r * (1.0 / 720 + r * high))))));
  return series * reinterpret<f64>((<i64>k + 1023) << 52);
}
