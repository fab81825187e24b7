import { apply, dot, invert, matrixOf, product, transposed } from './dense';

/**
 * Conditions the joint Gaussian of all states and readings at once. `at(t)` gives the matrices of time t
 * as arrays of rows, and `y` has NaN at its gaps.
 */
export function conditionJointly({ m1, P1, at }, y) {
  const [count, n] = [y.length, m1.length];
  const means = [m1];
  // blocks[t][s] is Cov(x_t, x_s) for s ≤ t.
  const blocks = [[P1]];
  for (let t = 1; t < count; t++) {
    const { A, b, Q } = at(t);
    means.push(apply(A, means[t - 1]).map((value, i) => value + b[i]));
    const earlier = blocks[t - 1].map((block) => product(A, block));
    blocks.push([
      ...earlier,
      product(earlier[t - 1], transposed(A)).map((row, i) => row.map((value, j) => value + Q[i][j])),
    ]);
  }
  const entry = (i, j) =>
    Math.floor(i / n) >= Math.floor(j / n)
      ? blocks[Math.floor(i / n)][Math.floor(j / n)][i % n][j % n]
      : entry(j, i);
  const prior = matrixOf(count * n, count * n, entry);

  const seen = y.flatMap((row, t) =>
    row.flatMap((value, j) => (Number.isNaN(value) ? [] : [{ t, j, value }])),
  );
  const H = seen.map(({ t, j }) => prior.map((_, i) => (Math.floor(i / n) === t ? at(t).H[j][i % n] : 0)));
  const residual = seen.map(({ t, j, value }, k) => value - at(t).d[j] - dot(H[k], means.flat()));
  const cross = product(prior, transposed(H));
  const { inverse, logDet } = invert(
    product(H, cross).map((row, k) =>
      row.map((value, l) => value + (seen[k].t === seen[l].t ? at(seen[k].t).R[seen[k].j][seen[l].j] : 0)),
    ),
  );
  const gain = product(cross, inverse);
  const block = (t, s) =>
    matrixOf(n, n, (i, j) => prior[t * n + i][s * n + j] - dot(gain[t * n + i], cross[s * n + j]));
  return {
    logLikelihood:
      -(dot(residual, apply(inverse, residual)) + logDet + seen.length * Math.log(2 * Math.PI)) / 2,
    mean: means.flat().map((value, i) => value + dot(gain[i], residual)),
    cov: y.flatMap((_, t) => block(t, t)).flat(),
    cross: y
      .slice(1)
      .flatMap((_, t) => block(t + 1, t))
      .flat(),
  };
}
