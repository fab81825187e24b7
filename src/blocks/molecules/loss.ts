// The training loss of subgraph diffusion. With every atom selected and no weight on the mask, it is GeoDiff's.
import { add, div, mul, softplus, square, sub, sum, type Tensor } from '../../engine';
import { toItems } from '../../kernels';
import type { Batch } from './batch';
import { alongPairs, denoise, geometryOf, type Denoiser, type Geometry } from './network';

/** `positions` is R_0, [atoms, 3]; `selected` and `sigma` are [atoms, 1]. */
export type Example = { batch: Batch; positions: Tensor; selected: Tensor; sigma: Tensor };

const WEIGHT = { local: 5, global: 2 };

/** yᵢ = Σⱼ (d⁰ᵢⱼ − dᵢⱼ)(1/σᵢ + 1/σⱼ) uᵢⱼ */
function targetOf(noisy: Geometry, { positions, sigma }: Example): Tensor {
  const { pairs, distance } = noisy;
  const precision = div(1, sigma);
  const both = add(toItems(pairs.first, precision), toItems(pairs.second, precision));
  return alongPairs(noisy, mul(sub(geometryOf(pairs, positions).distance, distance), both));
}

/** Means over atoms: the error of the scores at the selected ones, and the cross-entropy of the mask at all. */
export function diffusionLosses(
  network: Denoiser,
  example: Example,
  noise: Tensor,
): { denoising: Tensor; mask: Tensor } {
  const { batch, positions, selected, sigma } = example;
  const { encoded, localScore, globalScore, logit } = denoise(
    network,
    batch,
    add(positions, mul(sigma, noise)),
  );
  const errors = add(
    mul(square(sub(localScore, targetOf(encoded.local, example))), WEIGHT.local),
    mul(square(sub(globalScore, targetOf(encoded.global, example))), WEIGHT.global),
  );
  const overAtoms = (values: Tensor): Tensor => div(sum(mul(values, batch.isReal)), sum(batch.isReal));
  return {
    denoising: overAtoms(mul(errors, selected)),
    mask: overAtoms(sub(softplus(logit), mul(selected, logit))),
  };
}
