// Stochastic Lanczos quadrature (Ubaru, Chen and Saad, 2017): tr f(B) ≈ Σ w f(θ), from products with B alone.
import {
  div,
  less,
  mul,
  scan,
  sqrt,
  square,
  sub,
  sum,
  where,
  zeros,
  type Tensor,
  type Values,
} from '../../engine';
import { tridiagonalSpectrum, type Quadrature } from './tridiagonal';

/** A probe has spanned its whole Krylov space when what is left is no more than float32 rounding. */
const BREAKDOWN = 1e-5;

export type LanczosBands = {
  /** [steps, probes] */
  diagonal: Tensor;
  offDiagonal: Tensor;
  /** [probes] */
  squaredNorms: Tensor;
};

/** An estimate's error per node falls as 1/√(nodes · probes). So beyond 100,000 nodes, ever fewer than the `usual` probes do as well. */
export function probesFor(nodes: number, usual: number): number {
  return Math.min(usual, 4 * Math.ceil((usual * 100_000) / (4 * nodes)));
}

function normalised(block: Tensor, norms: Tensor): Tensor {
  return mul(block, where(less(BREAKDOWN, norms), div(1, norms), 0));
}

/** Runs the recurrence from each column of `probes`, for a symmetric operator whose norm is about 1. */
export function lanczos(operator: (block: Tensor) => Tensor, probes: Tensor, steps: number): LanczosBands {
  const squaredNorms = sum(square(probes), 0);
  const { outputs } = scan(
    ({ current, previous }) => {
      const image = sub(operator(current), previous);
      const diagonal = sum(mul(image, current), 0);
      const rest = sub(image, mul(current, diagonal));
      const offDiagonal = sqrt(sum(square(rest), 0));
      return {
        carry: { current: normalised(rest, offDiagonal), previous: mul(current, offDiagonal) },
        output: { diagonal, offDiagonal },
      };
    },
    { current: normalised(probes, sqrt(squaredNorms)), previous: zeros(probes.shape) },
    undefined,
    { length: steps },
  );
  return { ...outputs, squaredNorms };
}

/** The Gauss rules of all probes as one rule, which averages over them. */
export function lanczosRule({ diagonal, offDiagonal, squaredNorms }: Values<LanczosBands>): Quadrature {
  const probes = squaredNorms.length;
  const rule: Quadrature = { nodes: [], weights: [] };
  squaredNorms.forEach((squaredNorm, probe) => {
    const [d, e] = [diagonal, offDiagonal].map((band) =>
      new Float64Array(band.length / probes).map((_, step) => band[step * probes + probe]),
    );
    const size = e.findIndex((value) => value <= BREAKDOWN) + 1 || d.length;
    const { nodes, weights } = tridiagonalSpectrum(d.subarray(0, size), e.subarray(0, size - 1));
    rule.nodes.push(...nodes);
    rule.weights.push(...weights.map((weight) => (weight * squaredNorm) / probes));
  });
  return rule;
}
