// A sparse variational GP over all times and places at once, with dense matrices and no state space.
import { apply, dot, invert, matrixOf, product, transposed } from './dense';

const matern = (distance, length) => {
  const r = (Math.sqrt(3) * Math.abs(distance)) / length;
  return (1 + r) * Math.exp(-r);
};
const plus = (a, b, weight = 1, own = 1) =>
  a.map((row, i) => row.map((value, j) => own * value + weight * b[i][j]));
const kronecker = (a, b) =>
  matrixOf(
    a.length * b.length,
    a[0].length * b[0].length,
    (i, j) => a[Math.floor(i / b.length)][Math.floor(j / b[0].length)] * b[i % b.length][j % b[0].length],
  );

/** Kuu; the map A from u to the cells; and the variance c that u leaves. Without `places`, u is f itself. */
export function densePrior({
  times,
  points,
  places,
  timeScale,
  lengths,
  variance,
  own = 0,
  jitter,
  inTime = (lag) => matern(lag, timeScale),
  weigh = () => 1,
}) {
  const across = (from, to) =>
    from.map((a) => to.map((b) => matern(a[0] - b[0], lengths[0]) * matern(a[1] - b[1], lengths[1])));
  const Z = places ?? points;
  const Kzz = across(Z, Z).map((row, i) =>
    row.map((k, j) => (1 - own) * k * weigh(i, j) + (i === j ? own + jitter : 0)),
  );
  const Ksz = places ? across(points, Z) : Kzz;
  const weights = product(Ksz, invert(Kzz).inverse);
  return {
    Kuu: kronecker(
      times.map((s) => times.map((t) => variance * inTime(Math.abs(s - t)))),
      Kzz,
    ),
    A: kronecker(
      matrixOf(times.length, times.length, (i, j) => Number(i === j)),
      weights,
    ),
    c: times.flatMap(() => weights.map((row, k) => (places ? variance * (1 - dot(row, Ksz[k])) : 0))),
  };
}

/** Ordinary regression with the covariance A Kuu Aᵀ, and Titsias's bound. `y` has NaN in its gaps. */
export function denseRegression({ Kuu, A, c }, y, noise) {
  const K = product(product(A, Kuu), transposed(A));
  const seen = [...y.keys()].filter((i) => !Number.isNaN(y[i]));
  const known = seen.map((i) => y[i]);
  const { inverse, logDet } = invert(seen.map((i) => seen.map((j) => K[i][j] + (i === j ? noise : 0))));
  const rows = K.map((row) => seen.map((j) => row[j]));
  const weights = apply(inverse, known);
  const lost = seen.reduce((total, i) => total + c[i], 0) / noise;
  return {
    m: apply(rows, weights),
    v: rows.map((row, i) => K[i][i] - dot(row, apply(inverse, row)) + c[i]),
    bound: -(dot(known, weights) + logDet + seen.length * Math.log(2 * Math.PI) + lost) / 2,
  };
}

/** The marginals of f, and KL(q ‖ p), for q(u) in natural parameters. */
export function denseMarginals({ Kuu, A, c }, { precision, shift }) {
  const [prior, { inverse: S, logDet }] = [invert(Kuu), invert(precision)];
  const mean = apply(S, shift);
  const trace = S.reduce((total, row, i) => total + dot(row, prior.inverse[i]), 0);
  return {
    m: apply(A, mean),
    v: A.map((row, i) => dot(row, apply(S, row)) + c[i]),
    kl: (trace + dot(mean, apply(prior.inverse, mean)) - S.length + prior.logDet + logDet) / 2,
  };
}

/** A natural-gradient step for counts of rate exp(f), from the gradients in the mean and covariance of u. */
export function denseCountStep(prior, q, y, beta) {
  const { m, v } = denseMarginals(prior, q);
  const rates = y.map((count, i) => (Number.isNaN(count) ? 0 : Math.exp(m[i] + v[i] / 2)));
  const back = transposed(prior.A);
  const curvature = product(
    back,
    prior.A.map((row, i) => row.map((a) => a * rates[i])),
  );
  const slope = apply(
    back,
    y.map((count, i) => (count || 0) - rates[i]),
  );
  const pull = apply(curvature, apply(invert(q.precision).inverse, q.shift));
  return {
    precision: plus(q.precision, plus(invert(prior.Kuu).inverse, curvature), beta, 1 - beta),
    shift: q.shift.map((value, i) => (1 - beta) * value + beta * (slope[i] + pull[i])),
  };
}
