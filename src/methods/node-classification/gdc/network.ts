// A GCN with fresh masks in every layer and every pass, in training and in prediction alike.
import { dropout, relu } from '../../../blocks/graph-networks/activations';
import {
  dropFeatures,
  featureMatrix,
  neighbourhoodsOf,
  type FeatureMatrix,
  type Neighbourhoods,
} from '../../../blocks/graph-networks/inputs';
import { convolve, project, type Dense } from '../../../blocks/graph-networks/layers';
import {
  add,
  HostRandom,
  less,
  slice,
  split,
  sub,
  tensor,
  unstack,
  zeros,
  type Tensor,
} from '../../../engine';
import type { SparseMatrix } from '../../../kernels';
import type { ClassProblem } from '../../../tasks/node-classification/types';
import type { GdcSettings } from '.';
import { concreteMask, drawKeepRates, newKeepRates, type KeepRates } from './keep-rates';
import { blockedLayer, continuing, maskedMatrix, maskNoise } from './masks';
import { blockingOf, REGULARISERS, type Regulariser } from './regularisers';

export type Weights = { layers: Dense[]; rates: KeepRates };

export interface Network<Features = SparseMatrix> {
  graph: Neighbourhoods;
  features: Features;
  settings: GdcSettings;
  regulariser: Regulariser;
  /** The outputs of each layer. */
  widths: number[];
}

/** All that is random in a pass. */
export interface Draw {
  /** π, [layers] */
  keep: Tensor;
  /** For each layer, [entries, output blocks × input blocks]. Empty if no edge is masked. */
  uniforms: Tensor[];
  dropoutKeys: Tensor[];
}

export interface Pass {
  logits: Tensor;
  hidden: Tensor[];
  masks: Tensor[];
}

export function networkFor(problem: ClassProblem, settings: GdcSettings): Network {
  const { width } = blockingOf(settings);
  return {
    graph: neighbourhoodsOf(problem.graph),
    features: featureMatrix(problem.features, 'none'),
    settings,
    regulariser: REGULARISERS[settings.regulariser],
    widths: [...Array.from({ length: settings.layers - 1 }, () => width), problem.classes.length],
  };
}

/** W ~ N(0, gain² / outputs) */
export function newWeights({ features, widths, regulariser, settings }: Network, seed: number): Weights {
  const random = new HostRandom(seed, 'weights');
  const layers = widths.map((outputs, layer) => {
    const inputs = layer === 0 ? features.pattern.columns : widths[layer - 1];
    const values = new Float64Array(inputs * outputs).map(
      () => (settings.gain * random.normal()) / Math.sqrt(outputs),
    );
    return { weights: tensor(values, [inputs, outputs]), bias: zeros([outputs]) };
  });
  return { layers, rates: newKeepRates(regulariser.rates, widths.length, random) };
}

export function drawFor(
  { graph, settings, regulariser, widths }: Network,
  rates: KeepRates,
  key: Tensor,
): Draw {
  const [rateKey, ...keys] = split(key, 1 + 2 * widths.length);
  const { inputs, outputs } = blockingOf(settings);
  const noise = (width: number, layer: number): Tensor =>
    maskNoise(
      graph.symmetric.pattern,
      regulariser.edges,
      layer === 0 ? 1 : inputs * Math.min(outputs, width),
      keys[layer],
    );
  return {
    keep: drawKeepRates(rates, settings.keep, widths.length, rateKey),
    uniforms: regulariser.edges ? widths.map(noise) : [],
    dropoutKeys: regulariser.dropsChannels ? keys.slice(widths.length) : [],
  };
}

/** The same draw with 1 − u for each u, which gives ARM's second masks, [u > 1 − π]. */
export function mirrored(draw: Draw): Draw {
  return { ...draw, uniforms: draw.uniforms.map((u) => sub(1, u)) };
}

function masksOf({ graph, settings, regulariser }: Network<unknown>, { keep, uniforms }: Draw): Tensor[] {
  const isRelaxed = regulariser.rates !== 'fixed' && settings.estimator === 'concrete';
  const rates = unstack(keep);
  const masks: Tensor[] = [];
  for (const [layer, u] of uniforms.entries()) {
    const mask = isRelaxed ? concreteMask(rates[layer], u, settings.temperature) : less(u, rates[layer]);
    const isWalk = regulariser.edges === 'walk' && layer > 0;
    masks.push(isWalk ? continuing(graph.symmetric.pattern, mask, masks[layer - 1]) : mask);
  }
  return masks;
}

/** `projected` is X W₁, for passes that share it. */
export function forward(
  network: Network<FeatureMatrix>,
  layers: readonly Dense[],
  draw: Draw,
  projected?: Tensor,
): Pass {
  const { graph, features, settings } = network;
  const { inputs } = blockingOf(settings);
  const masks = masksOf(network, draw);
  const dropped = 1 - settings.keep;
  const [firstKey] = draw.dropoutKeys;
  const first =
    firstKey || !projected
      ? project(dropFeatures(features, dropped, firstKey), layers[0].weights)
      : projected;
  let logits = add(convolve(maskedMatrix(graph, masks.at(0), settings), first), layers[0].bias);
  const hidden: Tensor[] = [];
  for (let layer = 1; layer < layers.length; layer++) {
    const mask = masks.at(layer);
    const matrices = Array.from({ length: mask ? mask.shape[1] / inputs : 1 }, (_, run) =>
      maskedMatrix(graph, mask && slice(mask, run * inputs, (run + 1) * inputs, 1), settings),
    );
    hidden.push(relu(logits));
    const h = dropout(hidden[layer - 1], dropped, draw.dropoutKeys.at(layer));
    logits = add(blockedLayer(matrices, h, layers[layer].weights), layers[layer].bias);
  }
  return { logits, hidden, masks };
}
