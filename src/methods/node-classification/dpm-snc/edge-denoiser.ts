// The denoiser of one number for each ordered pair of nodes. Values on pairs are [nodes², graphs, 1].
import { relu } from '../../../blocks/graph-networks/activations';
import { applyDense, glorot, newDense, project, type Dense } from '../../../blocks/graph-networks/layers';
import { add, addAll, concat, mul, reshape, sum, zeros, type HostRandom, type Tensor } from '../../../engine';
import { newTimeNetwork, timeShift } from './denoiser';
import type { Denoise } from './process';

const LAYERS = 3;
export const MOST_NODES = 10;

export type EdgeDenoiser = {
  layers: { edge: Dense; update: Dense }[];
  time: Dense[];
  /** The head's first layer on [h_i | h_j | x_ij | y_ij], in three parts. Without x_ij it could not even copy its input. */
  head: { source: Tensor; target: Tensor; own: Dense; last: Dense };
};

/** An update starts small, since its input is a sum over all nodes. */
export function newEdgeDenoiser(width: number, random: HostRandom): EdgeDenoiser {
  const part = (): Tensor => glorot([width, 2 * width], random, 4 * width);
  return {
    layers: Array.from({ length: LAYERS }, () => ({
      edge: newDense(2, width, random),
      update: { weights: glorot([width, width], random, 2 * width * MOST_NODES ** 2), bias: zeros([width]) },
    })),
    time: newTimeNetwork(width, random),
    head: {
      source: part(),
      target: part(),
      own: newDense(2, 2 * width, random),
      last: newDense(2 * width, 1, random),
    },
  };
}

/** GINE layers, h_i ← W (h_i + Σ_j ReLU(h_j + E [x_ij | y_ij])) + e_t. `mask` is 0 on the pairs that pad a smaller graph. */
export function edgeDenoiserOf({ layers, time, head }: EdgeDenoiser, input: Tensor, mask: Tensor): Denoise {
  const [pairs, graphs] = input.shape;
  const nodes = Math.sqrt(pairs);
  const squared = (x: Tensor): Tensor => reshape(x, [nodes, nodes, graphs, x.shape[2]]);
  return (noisy, times) => {
    const shift = timeShift(time, times);
    const onEdges = squared(concat([input, noisy], -1));
    let h = zeros([nodes, graphs, shift.shape[1]]);
    for (const { edge, update } of layers) {
      const messages = mul(relu(add(h, applyDense(edge, onEdges))), squared(mask));
      h = add(applyDense(update, add(h, sum(messages, 1))), shift);
    }
    const hidden = addAll(
      reshape(project(h, head.source), [nodes, 1, graphs, head.source.shape[1]]),
      project(h, head.target),
      applyDense(head.own, onEdges),
    );
    return reshape(applyDense(head.last, relu(hidden)), noisy.shape);
  };
}
