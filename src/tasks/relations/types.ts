import type { Pairs } from '../../data/graph';
import type { TwoViews } from '../../data/views/two-views';
import type { View } from '../../data/views/view';
import type { Picture } from '../pictures';
import type { Curve } from '../ranking';
import type { Effort, Layout, TaskResult } from '../task';

export interface RelationProblem {
  views: [View, View];
  /** The samples that both views have: `source` counts in the first, and `target` in the second. There may be none. */
  shared: Pairs;
}

/** Nothing is held out, since no method sees a known link. A protocol may disturb the second view's samples. */
export interface RelationSplit extends RelationProblem {
  protocol?: string;
  warnings: string[];
}

/** Each array is [features of the first view, features of the second]. */
export interface RelationScores {
  p: Float64Array;
  /** Pairs are ranked by this; by p if there is none. */
  score?: Float64Array;
  /** The 5% and 95% points of the link's probability under the posterior. */
  interval?: [low: Float64Array, high: Float64Array];
  pictures?: Picture[];
}

export interface RelationModel {
  predict: (effort: Effort) => Promise<RelationScores>;
}

export interface RelationResult extends TaskResult, RelationScores {
  score: Float64Array;
  /** The places of the likeliest pairs, in order. */
  best: Uint32Array;
  roc?: Curve;
  /** Positive accuracy (y) and its chance level against negative accuracy (x), where rivals are given. */
  tradeOff?: Curve & { chance: number[] };
}

export interface Relations {
  data: TwoViews;
  split: RelationSplit;
  problem: RelationProblem;
  model: RelationModel;
  result: RelationResult;
  /** The samples of each view, by name or by row. */
  layout: Layout & { samples: string[][] };
}
