// The exact posterior. The variational distribution serves training only.
import { GaussianField, type FieldSystem } from '../../../blocks/gaussian-field';
import { isLargeGraph } from '../../../blocks/graph-operators';
import {
  add,
  concat,
  exp,
  iterate,
  matmul,
  mean,
  mul,
  neg,
  normal,
  rademacher,
  randomKey,
  slice,
  split,
  square,
  sub,
  sum,
  transpose,
  zeros,
  type Backend,
  type Tensor,
} from '../../../engine';
import type { Observations, Structure } from './elbo';
import { layerStack, type Layer, type LayerStack } from '../../../blocks/dgmrf-layers';

/** A trained layer, with β = αρ. */
export interface LayerValues {
  alpha: number;
  rho: number;
  gamma: number;
  bias: number;
}

export interface Learned {
  layers: LayerValues[];
  noiseSd: number;
}

type LayerInputs = Record<keyof Layer, Tensor>;
type PosteriorInputs = Observations & { layers: LayerInputs[]; logNoise: Tensor };
type PriorInputs = { layers: LayerInputs[]; rightSide: Tensor };

const DIAGONAL_PROBES = 12;

/** diag(GᵀG) = E[(Gᵀ z)²]. A preconditioner needs no more than a rough estimate, and this one is never negative. */
function priorDiagonal(G: LayerStack, size: number): Tensor {
  const start = randomKey(0, 'preconditioner');
  const estimate = (key: Tensor, probes: number): Tensor =>
    mean(square(G.transposed(rademacher(key, [size, probes]))), 1, { keepAxis: true });
  if (!isLargeGraph({ size })) return add(estimate(start, DIAGONAL_PROBES), 1e-12);
  // A third of the probes at a time, or they would outweigh the solve.
  const addThird = ({ key, total }: { key: Tensor; total: Tensor }): { key: Tensor; total: Tensor } => {
    const [next, own] = split(key);
    return { key: next, total: add(total, mul(estimate(own, DIAGONAL_PROBES / 3), 1 / 3)) };
  };
  return add(iterate(3, addThird, { key: start, total: zeros([size, 1]) }).total, 1e-12);
}

/**
 * The unknowns are u = x + X w, with the rows of w below them. They minimise
 * |G(u − X w) + c − z₁|² + Σ m ((y − u)/σ + z₂)² + |k w − z₃|².
 * The mean has z = 0. A deviation from it has random z, and neither c nor y.
 * Solving for u rather than x keeps the stiff data term on the diagonal.
 */
function posteriorSystem({ operators, features }: Structure): FieldSystem<PosteriorInputs> {
  const { size } = operators;
  return ({ layers, logNoise, y, mask }, draws) => {
    const G = layerStack(operators, layers);
    const weight = mul(mask, exp(neg(logNoise)));
    const keys = draws && split(draws.key, 3);
    const z = (which: number, rows: number): Tensor | 0 =>
      keys ? normal(keys[which], [rows, draws.width]) : 0;

    const uOf = (v: Tensor): Tensor => slice(v, 0, size);
    const wOf = (v: Tensor): Tensor => slice(v, size, v.shape[0]);
    const fieldOf = (v: Tensor): Tensor => (features ? sub(uOf(v), matmul(features.X, wOf(v))) : v);
    /** Sends the three kinds of misfit back to the unknowns. */
    const pullBack = (ofPrior: Tensor, ofData: Tensor, ofCoefficients: (k: number) => Tensor): Tensor => {
      const toField = G.transposed(ofPrior);
      const toU = add(toField, mul(weight, ofData));
      if (!features) return toU;
      const k = features.precision;
      return concat([toU, sub(mul(k, ofCoefficients(k)), matmul(transpose(features.X), toField))]);
    };

    const diagonals = [add(priorDiagonal(G, size), square(weight))];
    if (features)
      diagonals.push(
        transpose(add(sum(square(G.linear(features.X)), 0, { keepAxis: true }), features.precision ** 2)),
      );
    return {
      diagonal: concat(diagonals),
      apply: (v) => pullBack(G.linear(fieldOf(v)), mul(weight, uOf(v)), (k) => mul(k, wOf(v))),
      residual: (v) =>
        pullBack(
          sub(z(0, size), (draws ? G.linear : G.affine)(fieldOf(v))),
          add(z(1, size), mul(weight, sub(draws ? 0 : y, uOf(v)))),
          (k) => sub(z(2, v.shape[0] - size), mul(k, wOf(v))),
        ),
    };
  };
}

/** Q = GᵀG. Its "mean" solves Q v = rightSide. */
function priorSystem({ operators }: Structure): FieldSystem<PriorInputs> {
  return ({ layers, rightSide }, draws) => {
    const G = layerStack(operators, layers);
    const apply = (v: Tensor): Tensor => G.transposed(G.linear(v));
    const b = draws ? G.transposed(normal(draws.key, [operators.size, draws.width])) : rightSide;
    return { apply, residual: (v) => sub(b, apply(v)), diagonal: priorDiagonal(G, operators.size) };
  };
}

function blankLayers(count: number): LayerInputs[] {
  return Array.from({ length: count }, () => ({
    logAlpha: zeros([]),
    rho: zeros([]),
    gamma: zeros([]),
    bias: zeros([]),
  }));
}

export function setLayers<Inputs extends PosteriorInputs | PriorInputs>(
  field: GaussianField<Inputs>,
  layers: readonly LayerValues[],
): void {
  layers.forEach(({ alpha, rho, gamma, bias }, i) => {
    const values = { logAlpha: Math.log(alpha), rho, gamma, bias };
    for (const name of ['logAlpha', 'rho', 'gamma', 'bias'] as const)
      field.set([(inputs) => inputs.layers[i][name], [values[name]]]);
  });
}

export type PosteriorField = GaussianField<PosteriorInputs>;
export type PriorField = GaussianField<PriorInputs>;

export function compilePosterior(
  backend: Backend,
  structure: Structure,
  layerCount: number,
): Promise<PosteriorField> {
  const blank = zeros([structure.operators.size, 1]);
  const inputs = { layers: blankLayers(layerCount), logNoise: zeros([]), y: blank, mask: blank };
  const rows = structure.operators.size + (structure.features?.X.shape[1] ?? 0);
  return GaussianField.compile(backend, inputs, rows, posteriorSystem(structure), {
    isLean: isLargeGraph(structure.operators),
  });
}

export function compilePrior(
  backend: Backend,
  structure: Structure,
  layerCount: number,
): Promise<PriorField> {
  const { size } = structure.operators;
  return GaussianField.compile(
    backend,
    { layers: blankLayers(layerCount), rightSide: zeros([size, 1]) },
    size,
    priorSystem(structure),
    { isLean: isLargeGraph(structure.operators) },
  );
}
