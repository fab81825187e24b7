import {
  add,
  addAll,
  div,
  full,
  less,
  log,
  maximum,
  mean,
  mul,
  normal,
  split,
  sqrt,
  square,
  sub,
  uniform,
  unstack,
  where,
  type Operand,
  type Shape,
  type Tensor,
} from '../engine';

/** Each try succeeds 95% of the time or more, and a shader's loops must be bounded. */
const GAMMA_TRIES = 6;

/** log N(e | 0, variance), from e² or its expectation. */
export function logNormal(squaredError: Tensor, variance: Operand): Tensor {
  return mul(add(div(squaredError, variance), log(mul(variance, 2 * Math.PI))), -0.5);
}

/** The moments of an even mixture over the first axis. */
export function mixtureOf(means: Tensor, variances: Tensor): { mean: Tensor; variance: Tensor } {
  const centre = mean(means, 0);
  return { mean: centre, variance: mean(add(square(sub(means, centre)), variances), 0) };
}

/** Gamma(shape ≥ 1, rate 1), by Marsaglia and Tsang (2000). */
export function gamma(key: Tensor, shape: Operand, size: Shape, attempts = GAMMA_TRIES): Tensor {
  const [normalKey, uniformKey] = split(key);
  const d = sub(shape, 1 / 3);
  const z = normal(normalKey, [attempts, ...size]);
  const base = maximum(add(div(z, sqrt(mul(d, 9))), 1), 1e-6);
  const v = mul(base, square(base));
  const bound = add(mul(square(z), 0.5), mul(add(sub(1, v), log(v)), d));
  const tries = where(less(log(uniform(uniformKey, z.shape)), bound), mul(v, d), 0);
  return unstack(tries).reduce((found, next) => where(next, next, found), d);
}

/** log Γ(x) for x > 0, by Stirling's series at x + 3. It is good to 10⁻⁶ from x = 1. */
export function logGammaOf(x: Tensor): Tensor {
  const z = add(x, 3);
  const series = addAll(
    mul(sub(z, 0.5), log(z)),
    sub(Math.log(2 * Math.PI) / 2, z),
    div(sub(1 / 12, div(1 / 360, square(z))), z),
  );
  return sub(series, addAll(...[0, 1, 2].map((k) => log(add(x, k)))));
}

/** The polynomials u_k(p) / pᵏ of DLMF 10.41.10, in powers of p². */
const DEBYE = [
  [3 / 24, -5 / 24],
  [81 / 1152, -462 / 1152, 385 / 1152],
  [30375 / 414720, -369603 / 414720, 765765 / 414720, -425425 / 414720],
  [
    4465125 / 39813120,
    -94121676 / 39813120,
    349922430 / 39813120,
    -446185740 / 39813120,
    185910725 / 39813120,
  ],
];

/** log K_order(x), by Debye's uniform expansion. Its error is below 1e-4 from order 2.5, and 1e-9 from 30. */
export function logBesselK(order: number, x: Tensor): Tensor {
  const z = div(x, order);
  const root = sqrt(add(square(z), 1));
  const p = div(1, root);
  const q = square(p);
  const series = DEBYE.reduceRight<Tensor>(
    (higher, coefficients) =>
      mul(
        div(p, -order),
        add(
          higher,
          coefficients.reduceRight<Tensor>((total, c) => add(mul(total, q), c), full([], 0)),
        ),
      ),
    full([], 0),
  );
  const eta = add(root, log(div(z, add(root, 1))));
  return addAll(
    Math.log(Math.PI / (2 * order)) / 2,
    mul(eta, -order),
    mul(log(root), -0.5),
    log(add(series, 1)),
  );
}
