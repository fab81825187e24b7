// The square-root filter and smoother. They carry a factor L of P = L Lᵀ through QR steps and never
// form P, which keeps twice the digits.
import { add, concat, matmul, scan, slice, sub, sum, transpose, zeros, type Tensor } from '../../engine';
import { cholesky, lq, triangularSolve } from '../dense/factorisations';
import { complement, fromNextTime, maskedLogDensity, stepsOf, timeFirst } from './algebra';
import {
  arrange,
  type Filtered,
  type LinearModel,
  type Moments,
  type Readings,
  type Smoothed,
} from './model';

type Rooted = { mean: Tensor; root: Tensor };

/** The lower factor of Σ M Mᵀ over the blocks. */
function triangularise(...blocks: Tensor[]): Tensor {
  return lq(concat(blocks, -1)).L;
}

/** From the factor of [[N Nᵀ + M L Lᵀ Mᵀ, ·], [L Lᵀ Mᵀ, L Lᵀ]]: its first block, the gain times that block, and the rest. */
function conditionRoots(noiseRoot: Tensor, M: Tensor, L: Tensor): [Tensor, Tensor, Tensor] {
  const [batch, p, n] = M.shape;
  const joint = lq(
    concat([concat([noiseRoot, matmul(M, L)], -1), concat([zeros([batch, n, p]), L], -1)], -2),
  ).L;
  const [top, bottom] = [slice(joint, 0, p, 1), slice(joint, p, p + n, 1)];
  return [slice(top, 0, p, 2), slice(bottom, 0, p, 2), slice(bottom, p, p + n, 2)];
}

function momentsOf({ mean, root }: Rooted): Moments {
  return { mean: timeFirst(mean), cov: timeFirst(matmul(root, transpose(root))) };
}

export function squareRootFilter(model: LinearModel, readings: Readings): Filtered & { smoothed: Smoothed } {
  const arranged = arrange(model, readings);
  const { batch, n } = arranged;
  const { Q, R, ...steps } = stepsOf(arranged);
  const rootQ = cholesky(Q);
  const blank: Rooted = { mean: zeros([batch, n, 1]), root: zeros([batch, n, n]) };

  const { predicted, filtered, terms } = scan(
    (before, { A, b, H, offset, mask, processRoot, noiseRoot }) => {
      const prior = {
        mean: add(matmul(A, before.mean), b),
        root: triangularise(matmul(A, before.root), processRoot),
      };
      const [innovationRoot, scaledGain, root] = conditionRoots(noiseRoot, H, prior.root);
      const v = sub(offset, matmul(H, prior.mean));
      const posterior = {
        mean: add(prior.mean, matmul(scaledGain, triangularSolve(innovationRoot, v))),
        root,
      };
      return {
        carry: posterior,
        output: { predicted: prior, filtered: posterior, terms: maskedLogDensity(v, innovationRoot, mask) },
      };
    },
    blank,
    { ...steps, processRoot: rootQ, noiseRoot: cholesky(R) },
  ).outputs;

  // After the last time comes A = 0, which makes the last gain 0.
  const ahead = {
    A: fromNextTime(steps.A),
    processRoot: fromNextTime(rootQ),
    predictedMean: fromNextTime(predicted.mean),
  };
  const backward = scan(
    (later, { A, processRoot, predictedMean, mean, root }) => {
      const [predictedRoot, scaledGain] = conditionRoots(processRoot, A, root);
      const G = transpose(triangularSolve(predictedRoot, transpose(scaledGain), { transposed: true }));
      const carried = matmul(G, later.root);
      const now = {
        mean: add(mean, matmul(G, sub(later.mean, predictedMean))),
        root: triangularise(matmul(complement(G, A), root), matmul(G, processRoot), carried),
      };
      return { carry: now, output: { ...now, cross: matmul(later.root, transpose(carried)) } };
    },
    blank,
    { ...ahead, ...filtered },
    { reverse: true },
  ).outputs;

  return {
    predicted: momentsOf(predicted),
    filtered: momentsOf(filtered),
    logLikelihood: sum(terms, 0),
    smoothed: { ...momentsOf(backward), cross: timeFirst(backward.cross) },
  };
}
