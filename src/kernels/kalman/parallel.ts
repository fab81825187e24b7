// The filter and smoother as associative scans of depth log T (Särkkä and García-Fernández, 2021).
import {
  add,
  concat,
  leavesOf,
  mapTree,
  matmul,
  mul,
  reshape,
  slice,
  sub,
  sum,
  tensor,
  transpose,
  type Tensor,
  type Tree,
} from '../../engine';
import { cholesky, choleskySolve, solve } from '../dense/factorisations';
import { eye, sideOf, symmetrised } from '../dense/matrices';
import { take } from '../dense/selection';
import {
  complement,
  deinterleave,
  fromNextTime,
  maskedLogDensity,
  sandwich,
  stepsOf,
  timeFirst,
} from './algebra';
import { arrange, type Filtered, type LinearModel, type Readings, type Smoothed } from './model';

/** The inclusive prefixes along the first axis: combine neighbours, scan the pairs, then fill in between. */
export function associativeScan<T extends Tree>(combine: (earlier: T, later: T) => T, items: T): T {
  const [length] = leavesOf(items)[0].shape;
  if (length < 2) return items;
  const half = Math.floor(length / 2);
  const [even, odd] = [0, 1].map((parity) =>
    mapTree(items, (x) => deinterleave(slice(x, 0, 2 * half))[parity]),
  );
  const atOdd = associativeScan(combine, combine(even, odd));

  // Each later even prefix is the odd one before it, combined with its own item.
  const rest = length - half - 1;
  const laterEven = mapTree(even, (x, i) =>
    concat([slice(x, 1, half), slice(leavesOf(items)[i], 2 * half, length)]),
  );
  const filled = leavesOf(
    combine(
      mapTree(atOdd, (x) => slice(x, 0, rest)),
      laterEven,
    ),
  );
  return mapTree(atOdd, (x, i) => {
    const atEven = concat([slice(leavesOf(items)[i], 0, 1), filled[i]]);
    const sides = x.shape.slice(1);
    const woven = concat(
      [slice(atEven, 0, half), x].map((part) => reshape(part, [half, 1, ...sides])),
      1,
    );
    return concat([reshape(woven, [2 * half, ...sides]), slice(atEven, half, length - half)]);
  });
}

/** x_t given x_{t−1} and y_t is N(F x + g, C), and y_t tells of x_{t−1} the information (e, J). */
type FilterElement = Record<'F' | 'g' | 'C' | 'e' | 'J', Tensor>;

function combineFilter(i: FilterElement, j: FilterElement): FilterElement {
  const n = sideOf(i.F);
  // W = (I + C_i J_j)⁻¹ is not symmetric.
  const W = solve(add(eye(n), matmul(i.C, j.J)), eye(n));
  const [forward, backward] = [matmul(j.F, W), transpose(matmul(W, i.F))];
  return {
    F: matmul(forward, i.F),
    g: add(matmul(forward, add(i.g, matmul(i.C, j.e))), j.g),
    C: symmetrised(add(matmul(matmul(forward, i.C), transpose(j.F)), j.C)),
    e: add(matmul(backward, sub(j.e, matmul(j.J, i.g))), i.e),
    J: symmetrised(add(matmul(matmul(backward, j.J), i.F), i.J)),
  };
}

/** x_t given x_{t+1} is N(E x + g, D). */
type SmootherElement = Record<'E' | 'g' | 'D', Tensor>;

function combineSmoother(later: SmootherElement, earlier: SmootherElement): SmootherElement {
  const { E, g, D } = earlier;
  return { E: matmul(E, later.E), g: add(matmul(E, later.g), g), D: add(sandwich(E, later.D), D) };
}

export function parallelFilter(model: LinearModel, readings: Readings): Filtered & { smoothed: Smoothed } {
  const arranged = arrange(model, readings);
  const { count } = arranged;
  const { A, b, Q, H, R, offset, mask } = stepsOf(arranged);

  const L = cholesky(add(sandwich(H, Q), R));
  const K = transpose(choleskySolve(L, matmul(H, Q)));
  const r = sub(offset, matmul(H, b));
  const [kept, HA] = [complement(K, H), matmul(H, A)];
  const pull = transpose(choleskySolve(L, HA));
  const elements = {
    F: matmul(kept, A),
    g: add(b, matmul(K, r)),
    C: add(sandwich(kept, Q), sandwich(K, R)),
    e: matmul(pull, r),
    J: matmul(pull, HA),
  };
  const { g: mean, C: cov } = associativeScan(combineFilter, elements);

  const fromLastTime = (x: Tensor): Tensor => concat([mul(slice(x, 0, 1), 0), slice(x, 0, count - 1)]);
  const predicted = {
    mean: add(matmul(A, fromLastTime(mean)), b),
    cov: add(sandwich(A, fromLastTime(cov)), Q),
  };
  const terms = maskedLogDensity(
    sub(offset, matmul(H, predicted.mean)),
    cholesky(add(sandwich(H, predicted.cov), R)),
    mask,
  );

  const nextA = fromNextTime(A);
  const G = transpose(choleskySolve(cholesky(fromNextTime(predicted.cov)), matmul(nextA, cov)));
  const backward = {
    E: G,
    g: sub(mean, matmul(G, fromNextTime(predicted.mean))),
    D: add(sandwich(complement(G, nextA), cov), sandwich(G, fromNextTime(Q))),
  };
  const lastToFirst = tensor(Float64Array.from({ length: count }, (_, t) => count - 1 - t));
  const reversed = (element: SmootherElement): SmootherElement =>
    mapTree(element, (x) => take(x, lastToFirst));
  const suffix = reversed(associativeScan(combineSmoother, reversed(backward)));
  const smoothed = { mean: suffix.g, cov: suffix.D, cross: matmul(fromNextTime(suffix.D), transpose(G)) };

  return {
    ...mapTree({ predicted, filtered: { mean, cov }, smoothed }, timeFirst),
    logLikelihood: sum(terms, 0),
  };
}
