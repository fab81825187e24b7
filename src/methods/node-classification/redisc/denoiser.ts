// Hᵏ = dropout(act(Propagate(Hᵏ⁻¹ Wₓ + g ∘ (Y_t W_y)))), and logits = Linear([H | Y_t]).
import { TIME_CODE_WIDTH, timeCode } from '../../../blocks/diffusion';
import { dropout, elu } from '../../../blocks/graph-networks/activations';
import type { Neighbourhoods } from '../../../blocks/graph-networks/inputs';
import {
  applyDense,
  glorot,
  newDense,
  newGraphLayer,
  project,
  propagate,
  type Dense,
  type GraphLayer,
  type LayerShape,
} from '../../../blocks/graph-networks/layers';
import { activationOf, layerShapes } from '../../../blocks/graph-networks/network';
import { add, mul, reshape, sigmoid, split, type HostRandom, type Tensor } from '../../../engine';
import type { RediscSettings } from '.';

export type Design = Pick<RediscSettings, 'backbone' | 'layers' | 'width' | 'heads' | 'gate' | 'dropout'>;

export type Denoiser = {
  layers: (GraphLayer & { labelWeights: Tensor })[];
  gate: { time: Dense; labelWeights: Tensor; output: Dense };
  head: Dense & { labelWeights: Tensor };
};

function shapeOf({ backbone, width, heads }: Design): LayerShape {
  return layerShapes({ kind: backbone, hidden: [width], heads, outputs: 1, dropout: 0 })[0];
}

export function newDenoiser(design: Design, features: number, classes: number, random: HostRandom): Denoiser {
  const shape = shapeOf(design);
  return {
    layers: Array.from({ length: design.layers }, (_, k) => ({
      ...newGraphLayer(shape, k === 0 ? features : shape.width, random),
      labelWeights: glorot([classes, shape.width], random),
    })),
    gate: {
      time: newDense(TIME_CODE_WIDTH, TIME_CODE_WIDTH, random),
      labelWeights: glorot([classes, TIME_CODE_WIDTH], random),
      output: newDense(TIME_CODE_WIDTH, design.gate === 'node' ? 1 : shape.width, random),
    },
    head: { ...newDense(shape.width, classes, random), labelWeights: glorot([classes, classes], random) },
  };
}

const timeTerm = ({ gate }: Denoiser, t: Tensor): Tensor => applyDense(gate.time, timeCode(reshape(t, [1])));

/** g depends on a node only through its class, and multiplies 0 at a masked one, so one row for each class is enough. */
export function gateOf(denoiser: Denoiser, t: Tensor): Tensor {
  const { labelWeights, output } = denoiser.gate;
  return sigmoid(applyDense(output, elu(add(timeTerm(denoiser, t), labelWeights))));
}

export interface Noisy {
  /** X W of the first layer, which depends on neither t nor the labels. */
  projected: Tensor;
  /** Y_t: one-hot rows, and a row of 0 for a masked node. */
  visible: Tensor;
  t: Tensor;
}

export function denoise(
  design: Design,
  denoiser: Denoiser,
  graph: Neighbourhoods,
  { projected, visible, t }: Noisy,
  key?: Tensor,
): Tensor {
  const shape = shapeOf(design);
  const keys = key ? split(key, design.layers) : [];
  const isGated = design.gate !== 'none';
  const timed = isGated ? gateOf(denoiser, t) : applyDense(denoiser.gate.output, elu(timeTerm(denoiser, t)));
  let h = projected;
  for (const [k, layer] of denoiser.layers.entries()) {
    const labels = project(visible, isGated ? mul(timed, layer.labelWeights) : layer.labelWeights);
    const sent = propagate(shape, layer, graph, add(k === 0 ? h : project(h, layer.weights), labels));
    h = dropout(activationOf(shape.kind)(isGated ? sent : add(sent, timed)), design.dropout, keys.at(k));
  }
  return add(applyDense(denoiser.head, h), project(visible, denoiser.head.labelWeights));
}
