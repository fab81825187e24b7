// mean NLL + warm Σ_l KL_l + λ Σ_l g(π_l) (|W_l|² + |bias_l|²)
import { project } from '../../../blocks/graph-networks/layers';
import { halfSquares } from '../../../blocks/graph-networks/network';
import { add, addAll, minimum, mul, stack, stopGradient, sub, sum, type Tensor } from '../../../engine';
import type { Labels } from '../../../tasks/node-classification/types';
import { crossEntropy } from '../losses';
import { logit, ratesKl } from './keep-rates';
import { drawFor, forward, mirrored, type Network, type Weights } from './network';

/** A zero whose gradient in logit π_l is ARM's: (f([u > 1 − π]) − f([u < π])) Σ_e (u_e − ½). */
export function armTerm(keep: Tensor, uniforms: readonly Tensor[], first: Tensor, second: Tensor): Tensor {
  const slopes = stopGradient(mul(sub(second, first), stack(uniforms.map((u) => sum(sub(u, 0.5))))));
  const logits = logit(keep);
  return sum(mul(slopes, sub(logits, stopGradient(logits))));
}

export function loss(
  network: Network,
  { layers, rates }: Weights,
  labels: Labels,
  key: Tensor,
  epoch: Tensor,
): Tensor {
  const { settings, regulariser, features } = network;
  const draw = drawFor(network, rates, key);
  const projected = project(features, layers[0].weights);
  const misfit = crossEntropy(forward(network, layers, draw, projected).logits, labels);

  const warm = mul(minimum(mul(add(epoch, 1), 1 / settings.warmUp), 1), settings.klWeight);
  const decay = settings.decay * (settings.easeDecay ? Math.min(1, 4 / layers.length) ** 2 : 1);
  const g = settings.decayBy === 'keep' ? draw.keep : sub(1, draw.keep);
  const halves = stack(layers.map(({ weights, bias }) => halfSquares([weights, bias])));
  const total = addAll(
    misfit,
    mul(warm, ratesKl(rates, settings.prior)),
    mul(sum(mul(g, halves)), 2 * decay),
  );
  if (regulariser.rates === 'fixed' || settings.estimator === 'concrete') return total;
  const second = crossEntropy(forward(network, layers, mirrored(draw), projected).logits, labels);
  return add(total, armTerm(draw.keep, draw.uniforms, misfit, second));
}
