// The networks: ε_θ(y_t, G, t), and the same layers without y_t and t, which fill the buffer at first.
import { cosineSchedule, TIME_CODE_WIDTH, timeCode, type Schedule } from '../../../blocks/diffusion';
import { dropout, elu } from '../../../blocks/graph-networks/activations';
import { featureMatrix, neighbourhoodsOf, type Neighbourhoods } from '../../../blocks/graph-networks/inputs';
import {
  applyPerceptron,
  newDense,
  newGraphLayer,
  newPerceptron,
  project,
  propagate,
  type Dense,
  type GraphLayer,
  type LayerShape,
} from '../../../blocks/graph-networks/layers';
import { activationOf, layerShapes } from '../../../blocks/graph-networks/network';
import {
  add,
  concat,
  reshape,
  slice,
  split,
  tensor,
  zeros,
  type HostRandom,
  type Tensor,
} from '../../../engine';
import type { SparseMatrix } from '../../../kernels';
import type { ClassProblem } from '../../../tasks/node-classification/types';
import type { DpmSettings } from '.';
import type { Denoise } from './process';

/** What is fixed during a run. */
export interface Setup {
  settings: DpmSettings;
  size: number;
  classes: number;
  graph: Neighbourhoods;
  features: SparseMatrix;
  /** The features are all 0. Without any, a node is known by its number, which says nothing about another graph. */
  isBlank: boolean;
  layer: LayerShape;
  schedule: Schedule;
}

export type Network = { layers: GraphLayer[]; head: Dense[] };
export type Denoiser = Network & { time: Dense[] };

export function setupOf({ graph, features, classes }: ClassProblem, settings: DpmSettings): Setup {
  const matrix = featureMatrix(features, 'none');
  const isBlank = settings.inductive && features.names.length === 0;
  return {
    settings,
    size: graph.size,
    classes: classes.length,
    graph: neighbourhoodsOf(graph, settings.selfWeight),
    features: isBlank ? { ...matrix, values: zeros(matrix.values.shape) } : matrix,
    isBlank,
    layer: layerShapes({ kind: settings.backbone, hidden: [settings.width], outputs: 1, dropout: 0 })[0],
    schedule: cosineSchedule(settings.diffusionSteps),
  };
}

/** It starts at e_t = 0. */
export function newTimeNetwork(width: number, random: HostRandom): Dense[] {
  return [
    newDense(TIME_CODE_WIDTH, TIME_CODE_WIDTH, random),
    { weights: zeros([TIME_CODE_WIDTH, width]), bias: zeros([width]) },
  ];
}

/** e_t, as [copies, width]. */
export function timeShift(time: readonly Dense[], times: Tensor): Tensor {
  return applyPerceptron(time, timeCode(times), elu);
}

/** Every layer, and the head, takes `attached` further inputs. */
export function newNetwork(setup: Setup, attached: number, random: HostRandom): Network {
  const { settings, features, layer, classes } = setup;
  const inner = layer.width + attached;
  return {
    layers: Array.from({ length: settings.layers }, (_, i) =>
      newGraphLayer(layer, i === 0 ? features.pattern.columns + attached : inner, random),
    ),
    head: newPerceptron(settings.head === 'mlp' ? [inner, 2 * inner, classes] : [inner, classes], random),
  };
}

/** A linear head starts as ε_θ = y_t. From random weights, training first silences the hidden units, which then take long to revive. */
export function newDenoiser(setup: Setup, random: HostRandom): Denoiser {
  const { classes, layer, settings } = setup;
  const { layers, head } = newNetwork(setup, classes, random);
  if (settings.head === 'linear') {
    const passing = new Float64Array(head[0].weights.size);
    for (let k = 0; k < classes; k++) passing[(layer.width + k) * classes + k] = 1;
    head[0].weights = tensor(passing, head[0].weights.shape);
  }
  return { layers, head, time: newTimeNetwork(layer.width, random) };
}

/** h ← attach(dropout(act(Conv(h) + shift))) for each layer, from the first layer's product h W. */
function applyLayers(
  { settings, layer: shape, graph }: Setup,
  { layers, head }: Network,
  firstProduct: Tensor,
  key: Tensor | undefined,
  state?: { noisy: Tensor; shift: Tensor },
): Tensor {
  const keys = key ? split(key, layers.length) : [];
  let h = firstProduct;
  for (const [i, layer] of layers.entries()) {
    const mixed = propagate(shape, layer, graph, i === 0 ? h : project(h, layer.weights));
    h = dropout(
      activationOf(shape.kind)(state ? add(mixed, state.shift) : mixed),
      settings.dropout,
      keys.at(i),
    );
    if (state) h = concat([h, state.noisy], -1);
  }
  return applyPerceptron(head, h, elu);
}

/** [nodes, classes]. A key turns dropout on. */
export function plainLogits(setup: Setup, network: Network, key?: Tensor): Tensor {
  return applyLayers(setup, network, project(setup.features, network.layers[0].weights), key);
}

/** [X | y_t] W is taken in two parts, so that one sparse product serves every copy and every step of a chain. */
export function denoiserOf(setup: Setup, network: Denoiser, key?: Tensor, x?: Tensor): Denoise {
  const { features, size, layer } = setup;
  const { weights } = network.layers[0];
  const { columns } = features.pattern;
  const fromFeatures = reshape(project(x ?? features, slice(weights, 0, columns)), [size, 1, layer.width]);
  return (noisy, times) =>
    applyLayers(
      setup,
      network,
      add(fromFeatures, project(noisy, slice(weights, columns, weights.shape[0]))),
      key,
      { noisy, shift: timeShift(network.time, times) },
    );
}
