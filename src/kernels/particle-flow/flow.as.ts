// The twin of shaders/particle-flow, where the equations are.
import {
  accumulate,
  addScaled,
  addTo,
  at,
  clear,
  copyValues,
  factor,
  factoredLogDet,
  PLAIN,
  solveFactored,
} from '../dense/small.as';
import { runTape } from '../rows/tape.as';

/** Row s of the sparse H times x. */
function slope(rowStart: usize, column: usize, H: usize, s: u32, x: usize): Real {
  let total: Real = 0;
  for (let e = readIndex(rowStart, s); e < readIndex(rowStart, s + 1); e++)
    total += read(H, e) * read(x, readIndex(column, e));
  return total;
}

/** x += scale · P Hᵀ (L Lᵀ)⁻¹ res((from + m)/2). The work space starts with z − h(a), H and H P. */
function carry(
  rowStart: usize,
  column: usize,
  work: usize,
  n: u32,
  p: u32,
  x: usize,
  from: usize,
  m: usize,
  a: usize,
  scale: Real,
  L: usize,
): void {
  const H = at(work, p),
    HP = at(H, readIndex(rowStart, p));
  const middle = at(HP, p * n + 2 * p * p + n),
    rest = at(middle, n);
  for (let k: u32 = 0; k < n; k++) write(middle, k, (read(from, k) + read(m, k)) / 2 - read(a, k));
  for (let s: u32 = 0; s < p; s++) write(rest, s, read(work, s) - slope(rowStart, column, H, s, middle));
  solveFactored(L, rest, p, 1);
  accumulate(x, scale, rest, HP, 1, p, n, PLAIN);
}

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
  isCount: u32,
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
  work: usize,
  points: u32,
): void {
  const H = at(work, p),
    HP = at(H, readIndex(rowStart, p));
  const S = at(HP, p * n),
    shrunk = at(S, p * p),
    m = at(shrunk, p * p),
    registers = at(m, 2 * n + p);
  for (let i: u32 = 0; i < points; i++) {
    const mu = at(mus, i * muStep),
      P = at(Ps, i * PStep),
      z = at(zs, i * zStep),
      R = at(Rs, i * RStep);
    if (!backward) write(logDet, i, 0);
    for (let done: u32 = 0; done < steps; done++) {
      const stage = backward ? steps - 1 - done : done;
      const epsilon = read(schedule, 2 * stage),
        lambda = read(schedule, 2 * stage + 1);
      const a = at(path, (i * (steps + 1) + stage) * n);

      runTape(code, instructions, constants, given, registers, a, work);
      clear(HP, p * n);
      for (let s: u32 = 0; s < p; s++) {
        const isSeen = read(mask, s) !== 0;
        const rowOfS = at(S, s * p),
          rowOfShrunk = at(shrunk, s * p);
        for (let e = readIndex(rowStart, s); e < readIndex(rowStart, s + 1); e++) {
          if (isSeen) addScaled(at(HP, s * n), read(H, e), at(P, readIndex(column, e) * n), n);
          else write(H, e, 0);
        }
        for (let j: u32 = 0; j <= s; j++) {
          const noise: Real = isSeen && read(mask, j) !== 0 ? read(R, s * p + j) : 0;
          const spread = slope(rowStart, column, H, j, at(HP, s * n));
          write(rowOfS, j, noise + lambda * spread);
          write(rowOfShrunk, j, noise + (lambda - epsilon / 2) * spread);
        }
        const extra: Real = !isSeen ? 1 : isCount ? max<Real>(read(work, s), 1e-6) : 0;
        addTo(rowOfS, s, extra);
        addTo(rowOfShrunk, s, extra);
        write(work, s, isSeen ? read(z, s) - read(work, s) : 0);
      }
      factor(S, p);
      if (needsDeterminant) factor(shrunk, p);
      copyValues(m, mu, n);
      carry(rowStart, column, work, n, p, m, mu, mu, a, lambda, S);

      for (let k: u32 = 0; k < count; k++) {
        const x = at(particles, (i * count + k) * n);
        carry(rowStart, column, work, n, p, x, x, m, a, backward ? -epsilon : epsilon, backward ? shrunk : S);
      }
      if (backward) continue;
      if (keepsTrail) copyValues(at(trail, (i * steps + stage) * n), at(particles, i * count * n), n);
      copyValues(at(a, n), a, n);
      carry(rowStart, column, work, n, p, at(a, n), a, m, a, epsilon, S);
      if (needsDeterminant) addTo(logDet, i, factoredLogDet(shrunk, p) - factoredLogDet(S, p));
    }
  }
}
