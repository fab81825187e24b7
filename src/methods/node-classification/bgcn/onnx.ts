import { softmax } from '../../../blocks/graph-networks/activations';
import { normalised } from '../../../blocks/graph-networks/changing-graph';
import type { GraphLayer } from '../../../blocks/graph-networks/layers';
import type { Graph } from '../../../data/graph';
import { constantsLike, tensor, type OnnxNetwork, type Values } from '../../../engine';
import { SparsePattern, sparseProduct } from '../../../kernels';
import type { ClassProblem } from '../../../tasks/node-classification/types';
import { classifierOnnx } from '../onnx';
import type { BgcnSettings } from '.';
import { layersOf } from './network';

/** The weights of an epoch, and the graph that they predict on. */
export interface Sample {
  weights: Values<GraphLayer[]>;
  graph: Graph;
}

export function sampleOnnx(
  problem: ClassProblem,
  settings: BgcnSettings,
  { weights, graph }: Sample,
): OnnxNetwork {
  const { start, logits } = layersOf(problem, settings, 0);
  const matrix = {
    pattern: new SparsePattern(graph.rowStart, graph.neighbour, graph.size),
    values: tensor(graph.weight),
  };
  const convolve = normalised((x) => sparseProduct(matrix, x), graph.size);
  return classifierOnnx(
    problem,
    'rows',
    (x) => softmax(logits(constantsLike(start, weights), convolve, undefined, x)),
    'The last of the samples that a prediction averages: its weights, on its graph, without dropout.',
  );
}
