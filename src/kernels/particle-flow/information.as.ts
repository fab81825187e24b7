// The flow of shaders/particle-flow in information form, for a bundle of points at a time. It suits many independent
// readings of few states. Let h read q states, and let G be the first q columns of P's Cholesky factor with those states
// put first, and L its top. With M = Hᵀ R⁻¹ H over those states and N = Lᵀ M L, nothing larger than q × q is factored:
//   K res(x) = G (I + λ N)⁻¹ Lᵀ (Hᵀ R⁻¹ (z − h(a)) − M (x − a)),  log det = log det(I + (λ − ε/2) N) − log det(I + λ N)
import { logarithm } from '../dense/elementary.as';
import { addTo, at, clear, EPSILON } from '../dense/small.as';
import {
  ADD,
  BUNDLE,
  combine,
  COPY,
  DIV,
  fill,
  gather,
  MAX,
  MUL,
  ROWS_IN_BUNDLE,
  scatter,
  SUB,
  sumProducts,
} from '../rows/bundle.as';
import { runTapeOnBundle } from '../rows/tape.as';

/** The work space starts with these bundles, and then a vector of q. */
const ZERO: u32 = 0,
  ONE = BUNDLE,
  HALF = 2 * BUNDLE,
  SCALAR = 3 * BUNDLE,
  SPARE = 4 * BUNDLE,
  VECTOR = 5 * BUNDLE;

// @inline
function entry(bundles: usize, i: u32): usize {
  return bundles + i * BUNDLE;
}

function gatherAll(bundles: usize, from: usize, step: u32, rows: u32, count: u32): void {
  for (let i: u32 = 0; i < count; i++) gather(entry(bundles, i), at(from, i), step, rows);
}

function scatterAll(to: usize, step: u32, rows: u32, bundles: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++) scatter(at(to, i), step, rows, entry(bundles, i));
}

/** G, with a zero column for a direction without variance. */
function findRoot(work: usize, G: usize, P: usize, step: u32, rows: u32, order: usize, n: u32, q: u32): void {
  const size = work + SPARE,
    inverse = work + SCALAR;
  for (let k: u32 = 0; k < q; k++) {
    for (let i = k; i < n; i++) {
      const result = entry(G, i * q + k);
      gather(size, at(P, readIndex(order, i) * n + readIndex(order, k)), step, rows);
      sumProducts(SUB, result, size, entry(G, i * q), BUNDLE, entry(G, k * q), BUNDLE, k);
      for (let lane: u32 = 0; i === k && lane < ROWS_IN_BUNDLE; lane++) {
        const pivot = read(result, lane);
        write(inverse, lane, pivot <= 4 * EPSILON * abs<Real>(read(size, lane)) ? 0 : 1 / sqrt<Real>(pivot));
      }
      combine(MUL, result, result, inverse);
    }
  }
}

/** From W, whose rows are the columns of R^−½ H and then R^−½ (z − h(a)): T = W Wᵀ L, which has q + 1 rows, and N. */
function findInformation(
  work: usize,
  W: usize,
  L: usize,
  M: usize,
  T: usize,
  N: usize,
  p: u32,
  q: u32,
): void {
  const row = q * BUNDLE;
  for (let i: u32 = 0; i <= q; i++) {
    for (let j: u32 = 0; j < min(i + 1, q); j++) {
      const result = entry(M, i * q + j);
      sumProducts(ADD, result, work + ZERO, entry(W, i * p), BUNDLE, entry(W, j * p), BUNDLE, p);
      if (i < q) combine(COPY, entry(M, j * q + i), result, result);
    }
  }
  for (let j: u32 = 0; j < q; j++) {
    const column = entry(L, j * q + j);
    for (let i: u32 = 0; i <= q; i++)
      sumProducts(ADD, entry(T, i * q + j), work + ZERO, entry(M, i * q + j), BUNDLE, column, row, q - j);
    for (let i = j; i < q; i++)
      sumProducts(
        ADD,
        entry(N, i * q + j),
        work + ZERO,
        entry(L, i * q + i),
        row,
        entry(T, i * q + j),
        row,
        q - i,
      );
  }
}

/** N + I/λ = U D Uᵀ, with a unit lower U. The diagonal of F takes D⁻¹, and the rest U. */
function factorShifted(work: usize, F: usize, N: usize, lambda: Real, q: u32): void {
  const shift = work + SCALAR,
    scaled = work + VECTOR;
  fill(shift, 1 / lambda);
  for (let i: u32 = 0; i < q; i++) {
    for (let j: u32 = 0; j <= i; j++) {
      sumProducts(SUB, entry(scaled, j), entry(N, i * q + j), scaled, BUNDLE, entry(F, j * q), BUNDLE, j);
      if (j < i) combine(MUL, entry(F, i * q + j), entry(scaled, j), entry(F, j * q + j));
    }
    // No pivot is below 1/λ, except by rounding.
    const pivot = entry(scaled, i);
    combine(MAX, pivot, pivot, work + ZERO);
    combine(ADD, pivot, pivot, shift);
    combine(DIV, entry(F, i * q + i), work + ONE, pivot);
  }
}

/** x += scale · λ K res((x + m)/2) over the first `count` states in `order`, for the λ of F. */
function carry(
  work: usize,
  x: usize,
  m: usize,
  a: usize,
  scale: Real,
  F: usize,
  T: usize,
  G: usize,
  order: usize,
  count: u32,
  q: u32,
): void {
  const u = work + VECTOR,
    offset = entry(u, q),
    row = q * BUNDLE;
  for (let i: u32 = 0; i < q; i++) {
    const state = readIndex(order, i),
      middle = entry(offset, i);
    combine(ADD, middle, entry(x, state), entry(m, state));
    combine(MUL, middle, middle, work + HALF);
    combine(SUB, middle, middle, entry(a, state));
  }
  for (let i: u32 = 0; i < q; i++) {
    sumProducts(SUB, entry(u, i), entry(T, q * q + i), entry(T, i), row, offset, BUNDLE, q);
    sumProducts(SUB, entry(u, i), entry(u, i), entry(F, i * q), BUNDLE, u, BUNDLE, i);
  }
  fill(work + SCALAR, scale);
  for (let left = q; left > 0; left--) {
    const i = left - 1,
      result = entry(u, i);
    combine(MUL, result, result, entry(F, i * q + i));
    combine(MUL, result, result, work + SCALAR);
    sumProducts(SUB, result, result, entry(F, left * q + i), row, entry(u, left), BUNDLE, q - left);
  }
  for (let i: u32 = 0; i < count; i++) {
    const state = entry(x, readIndex(order, i));
    sumProducts(ADD, state, state, entry(G, i * q), BUNDLE, u, BUNDLE, min(i + 1, q));
  }
}

/** `order` lists the states with the q that h reads first, and then the place of each state in that list. */
export function flow(
  code: usize,
  instructions: u32,
  constants: usize,
  given: usize,
  rowStart: usize,
  column: usize,
  mus: usize,
  muStep: u32,
  Ps: usize,
  PStep: u32,
  zs: usize,
  zStep: u32,
  Rs: usize,
  RStep: u32,
  mask: usize,
  _isCount: u32,
  schedule: usize,
  steps: u32,
  n: u32,
  p: u32,
  count: u32,
  path: usize,
  particles: usize,
  logDet: usize,
  needsDeterminant: u32,
  backward: u32,
  trail: usize,
  keepsTrail: u32,
  unaligned: usize,
  points: u32,
  order: usize,
  q: u32,
): void {
  // A bundle is one line of the cache.
  const work = (unaligned + BUNDLE - 1) & ~(BUNDLE - 1);
  const M = entry(work + VECTOR, 2 * q),
    T = entry(M, (q + 1) * q),
    N = entry(T, (q + 1) * q),
    F = entry(N, q * q),
    shrunk = M,
    G = entry(F, q * q),
    a = entry(G, n * q),
    mu = entry(a, n),
    m = entry(mu, n),
    x = entry(m, n),
    z = entry(x, count * n),
    weights = entry(z, p),
    W = entry(weights, p),
    outputs = entry(W, (q + 1) * p),
    registers = entry(outputs, p + readIndex(rowStart, p));
  clear(work, <u32>(registers - work) / BYTES);
  fill(work + ONE, 1);
  fill(work + HALF, 0.5);
  if (!backward) clear(logDet, points);

  const pathStep = (steps + 1) * n;
  for (let first: u32 = 0; first < points; first += ROWS_IN_BUNDLE) {
    const rows = min(ROWS_IN_BUNDLE, points - first);
    findRoot(work, G, at(Ps, first * PStep), PStep, rows, order, n, q);
    gatherAll(mu, at(mus, first * muStep), muStep, rows, n);
    gatherAll(z, at(zs, first * zStep), zStep, rows, p);
    gatherAll(x, at(particles, first * count * n), count * n, rows, count * n);
    for (let s: u32 = 0; s < p; s++) {
      const weight = entry(weights, s);
      gather(weight, at(Rs, first * RStep + s * p + s), RStep, rows);
      for (let lane: u32 = 0; lane < ROWS_IN_BUNDLE; lane++)
        write(weight, lane, 1 / sqrt<Real>(read(weight, lane)));
    }

    for (let done: u32 = 0; done < steps; done++) {
      const stage = backward ? steps - 1 - done : done;
      const epsilon = read(schedule, 2 * stage),
        lambda = read(schedule, 2 * stage + 1),
        lower = lambda - epsilon / 2;
      const point = at(path, first * pathStep + stage * n);
      if (backward || done === 0) gatherAll(a, point, pathStep, rows, n);

      runTapeOnBundle(code, instructions, constants, given, registers, a, 0, outputs, 0);
      for (let s: u32 = 0; s < p; s++) {
        if (read(mask, s) === 0) continue;
        const residual = entry(W, q * p + s),
          weight = entry(weights, s);
        combine(SUB, residual, entry(z, s), entry(outputs, s));
        combine(MUL, residual, residual, weight);
        for (let e = readIndex(rowStart, s), end = readIndex(rowStart, s + 1); e < end; e++)
          combine(
            MUL,
            entry(W, readIndex(order, n + readIndex(column, e)) * p + s),
            entry(outputs, p + e),
            weight,
          );
      }
      findInformation(work, W, G, M, T, N, p, q);
      factorShifted(work, F, N, lambda, q);
      if (needsDeterminant) factorShifted(work, shrunk, N, lower, q);
      for (let i: u32 = 0; i < q; i++) {
        const state = readIndex(order, i);
        combine(COPY, entry(m, state), entry(mu, state), entry(mu, state));
      }
      carry(work, m, mu, a, 1, F, T, G, order, q, q);

      const scale = backward ? -epsilon / lower : epsilon / lambda;
      for (let k: u32 = 0; k < count; k++)
        carry(work, entry(x, k * n), m, a, scale, backward ? shrunk : F, T, G, order, n, q);
      if (backward) continue;
      if (keepsTrail) scatterAll(at(trail, (first * steps + stage) * n), steps * n, rows, x, n);
      carry(work, a, m, a, scale, F, T, G, order, n, q);
      scatterAll(at(point, n), pathStep, rows, a, n);
      if (!needsDeterminant) continue;
      for (let lane: u32 = 0; lane < rows; lane++) {
        let ratio: f64 = 1;
        for (let i: u32 = 0; i < q; i++)
          ratio *=
            (lower * read(entry(F, i * q + i), lane)) / (lambda * read(entry(shrunk, i * q + i), lane));
        addTo(logDet, first + lane, <Real>logarithm(ratio));
      }
    }
    scatterAll(at(particles, first * count * n), count * n, rows, x, count * n);
  }
}
