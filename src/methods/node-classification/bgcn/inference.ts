// What a model of the graph gives to the training of a Bayesian GCN.
import type { Graph } from '../../../data/graph';
import type { Resumable } from '../../../engine';
import type { ClassProblem, Film, RankedPairs } from '../../../tasks/node-classification/types';
import type { FitContext } from '../../method';

/** Class probabilities from the network, [nodes, classes]. */
export interface Beliefs {
  /** Of its present weights, on the observed graph. */
  current: () => Promise<Float64Array>;
  /** The mean of its samples so far on the drawn graphs, once there is one. */
  onDrawn?: Float64Array;
}

export interface GraphPosterior extends Disposable, Resumable {
  predictsOn: 'observed' | 'drawn';
  /** The graph to train on. Epochs count from 0 at the first inferred graph. */
  draw: (epoch: number, beliefs: Beliefs) => Promise<Graph>;
  /** These two show the posterior as it stands, and still work when it is disposed of. */
  film: () => Film;
  lists: () => RankedPairs[];
}

/** From the plain GCN's probabilities. It yields the name of its phase whenever it can pause. */
export type Inference = (
  problem: ClassProblem,
  probabilities: Float64Array,
  context: FitContext,
) => AsyncGenerator<string, GraphPosterior, void>;
