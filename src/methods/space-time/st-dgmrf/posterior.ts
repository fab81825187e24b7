// The exact posterior, with the precision P = GᵀG + diag(m) / σ². The variational distribution serves training only.
import type { LayerStack } from '../../../blocks/dgmrf-layers';
import { GaussianField, type FieldSystem } from '../../../blocks/gaussian-field';
import {
  add,
  mean,
  mul,
  normal,
  rademacher,
  randomKey,
  reshape,
  split,
  square,
  sub,
  zeros,
  type Backend,
  type Tensor,
  type Tree,
} from '../../../engine';

/** y and the weight m / σ are [cells, 1]. */
export type PosteriorInputs<P extends Tree> = { prior: P; y: Tensor; weight: Tensor };

const DIAGONAL_PROBES = 16;

/** x minimises |G x + c − z₁|² + |m (y − x)/σ + z₂|². The mean has z = 0; a deviation has random z, and neither c nor y. */
export function compilePosterior<P extends Tree>(
  backend: Backend,
  [sites, steps]: readonly [number, number],
  like: P,
  operatorOf: (prior: P) => LayerStack,
): Promise<GaussianField<PosteriorInputs<P>>> {
  const cells = sites * steps;
  const system: FieldSystem<PosteriorInputs<P>> = ({ prior, y, weight }, draws) => {
    const operator = operatorOf(prior);
    const G = (kind: keyof LayerStack, v: Tensor): Tensor =>
      reshape(operator[kind](reshape(v, [sites, steps, v.shape[1]])), v.shape);
    const [z1, z2] = draws ? split(draws.key).map((key) => normal(key, [cells, draws.width])) : [0, 0];
    // diag(GᵀG) = E[(Gᵀ z)²], and a preconditioner needs only a rough estimate.
    const probes = rademacher(randomKey(0, 'preconditioner'), [cells, DIAGONAL_PROBES]);
    const priorDiagonal = add(mean(square(G('transposed', probes)), 1, { keepAxis: true }), 1e-12);
    return {
      diagonal: add(priorDiagonal, square(weight)),
      apply: (v) => add(G('transposed', G('linear', v)), mul(square(weight), v)),
      residual: (v) =>
        add(
          G('transposed', sub(z1, G(draws ? 'linear' : 'affine', v))),
          mul(weight, add(z2, mul(weight, sub(draws ? 0 : y, v)))),
        ),
    };
  };
  const blank = zeros([cells, 1]);
  return GaussianField.compile(backend, { prior: like, y: blank, weight: blank }, cells, system);
}
