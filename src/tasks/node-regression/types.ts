import type { Graph } from '../../data/graph';
import type { NodeData } from '../../data/network/node-data';
import type { Column } from '../../data/table/numbers';
import type { Effort, TaskResult } from '../task';

export interface NodeSplit {
  /** 1 for each node whose value is kept from the method and scored. */
  heldOut: Uint8Array;
  warnings: string[];
}

export interface NodeProblem {
  graph: Graph;
  /** NaN where the value is empty or held out. */
  known: Float64Array;
  features: readonly Column[];
}

/** One value for each node, in the user's units. */
export interface NodePrediction {
  mean: Float64Array;
  /** Of a new observation, so it includes the noise. */
  sd: Float64Array;
  /** Joint draws of the noise-free field. */
  samples?: Float64Array[];
  warnings: string[];
}

/** What was learned. It can be conditioned on any set of known values without training again. */
export interface NodeModel {
  predict: (known: Float64Array, effort: Effort, samples?: number) => Promise<NodePrediction>;
  /** The correlation of one node with every node, before any value is seen. */
  priorCorrelation?: (node: number) => Promise<Float64Array>;
}

export type NodeResult = TaskResult & NodePrediction;

export interface NodeRegression {
  data: NodeData;
  split: NodeSplit;
  problem: NodeProblem;
  model: NodeModel;
  result: NodeResult;
}
