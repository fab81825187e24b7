import type { EdgeList, Graph, Pairs } from '../../data/graph';
import type { Features } from '../../data/network/features';
import type { LinkedNodes, SavedLinkedNodes } from '../../data/network/linked-nodes';
import type { Picture } from '../pictures';
import type { Curve } from '../ranking';
import type { Effort, Layout, TaskResult } from '../task';

/** Links, and as many pairs without one, where there are enough. */
export interface Trial {
  links: Pairs;
  nonLinks: Pairs;
}

export interface LinkSplit {
  /** The graph without the edges of either trial. */
  training: Graph;
  heldOut: Trial;
  validation?: Trial;
  protocol?: string;
  warnings: string[];
}

export interface LinkProblem {
  graph: Graph;
  features: Features;
  /** It may choose between models, and is never trained on. A method that needs one and has none uses `withhold`. */
  validation?: Trial;
}

/** One entry for each pair. */
export interface LinkScores {
  /** The probability of a link, for a pair drawn from equally many links and non-links. */
  p: Float64Array;
  /** Pairs are ranked by this, such as a logit, because p saturates. */
  score: Float64Array;
  /** The 5% and 95% points of the link's probability under the posterior. */
  interval?: [low: Float64Array, high: Float64Array];
  /** The rejection curve gives up the largest first. The width of the interval by default, or else the nearness of p to a half. */
  doubt?: Float64Array;
}

/** The graph's nodes in several states, to be stepped through. */
export interface NodeMap {
  title: string;
  caption: string;
  /** What the colours of the nodes show. */
  valueName?: string;
  slider?: string;
  frames: {
    label: string;
    values?: ArrayLike<number>;
    /** In place of the graph's own. A weight from 0 to 1 sets how strongly one is drawn. */
    edges?: EdgeList;
  }[];
  /** The frame to show first; the last by default. */
  opensAt?: number;
}

/** What a method has to show, as data. */
export interface LinkViews {
  pictures?: Picture[];
  maps?: NodeMap[];
  /** Further columns for each node, by name, which are written to node-summary.csv. */
  nodeColumns?: Record<string, ArrayLike<number>>;
}

export interface LinkModel {
  /** Takes any number of pairs. A pair's answer depends neither on the others nor on the order of its ends. A draft needs no interval. */
  score: (pairs: Pairs, effort: Effort) => Promise<LinkScores>;
  /** The `count` likeliest pairs without an edge, for a model that can search all pairs quickly. */
  search?: (count: number) => Promise<Pairs>;
  views?: (effort: Effort) => Promise<LinkViews>;
  /** A closer look at the node that the user clicked. */
  examine?: (node: number, id: string) => Promise<Picture[]>;
}

export interface ScoredPairs extends Pairs, LinkScores {}

/** One node against every node, in order, with the method's own pictures of it. */
export interface CloserLook {
  node: number;
  links: ScoredPairs;
  pictures?: Picture[];
}

export interface LinkResult extends TaskResult, LinkViews {
  /** The first of the predictions, the likeliest first. */
  best: ScoredPairs;
  roc?: Curve;
  /** The AUC against the share of pairs that is answered. */
  rejection?: Curve;
}

export interface LinkPrediction {
  data: LinkedNodes;
  split: LinkSplit;
  problem: LinkProblem;
  model: LinkModel;
  result: LinkResult;
  layout: Layout & SavedLinkedNodes;
}
