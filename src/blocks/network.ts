// Dense layers over columns: [features, N] in and out.
import { add, matmul, tanh, tensor, zeros, type HostRandom, type Tensor } from '../engine';

export type Layer = { weights: Tensor; bias: Tensor };

/** Weights of variance gain² / inputs. */
export function newLayer(inputs: number, outputs: number, random: HostRandom, gain = 1): Layer {
  const values = Float64Array.from(
    { length: inputs * outputs },
    () => (gain * random.normal()) / Math.sqrt(inputs),
  );
  return { weights: tensor(values, [outputs, inputs]), bias: zeros([outputs, 1]) };
}

export function applyLayer({ weights, bias }: Layer, x: Tensor): Tensor {
  return add(matmul(weights, x), bias);
}

/** `widths` runs from the input to the output. */
export function newNetwork(widths: readonly number[], random: HostRandom, lastGain = 1): Layer[] {
  return widths
    .slice(1)
    .map((width, i) => newLayer(widths[i], width, random, i === widths.length - 2 ? lastGain : 1));
}

export function applyNetwork(
  layers: readonly Layer[],
  x: Tensor,
  activation: (x: Tensor) => Tensor = tanh,
): Tensor {
  return layers.reduce((hidden, layer, i) => applyLayer(layer, i === 0 ? hidden : activation(hidden)), x);
}
