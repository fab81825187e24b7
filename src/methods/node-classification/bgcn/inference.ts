// What a model of the graph gives to the training of a Bayesian GCN.
import type { Graph } from '../../../data/graph';
import type { Resumable } from '../../../engine';
import type { ClassProblem, Film, RankedPairs } from '../../../tasks/node-classification/types';
import type { FitContext } from '../../method';

/** A place where a long preparation can wait, before this epoch. */
export interface Pause {
  epoch: number;
  phase?: string;
}

export interface GraphPosterior extends Disposable, Resumable {
  predictsOn: 'observed' | 'drawn';
  /** The fitting that the next draw needs, if any. `current` gives the network's probabilities on the observed graph. */
  prepare?: (current: () => Promise<Float64Array>) => AsyncIterable<Pause>;
  /** The graph to train on. Epochs count from 0 at the first inferred one. `onDrawn` is the mean prediction on the draws so far. */
  draw: (epoch: number, onDrawn?: Float64Array) => Promise<Graph>;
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
