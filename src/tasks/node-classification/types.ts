import type { EdgeList, Graph } from '../../data/graph';
import type { Features } from '../../data/network/features';
import type { LabelledNodes } from '../../data/network/labelled-nodes';
import type { SavedNodes } from '../../data/network/saved-nodes';
import type { Picture } from '../pictures';
import type { Effort, Layout, TaskResult } from '../task';

/** A class for each node, or −1 where there is none. */
export type Labels = Int32Array;

export interface ClassSplit {
  /** The labels that a method learns from. */
  known: Labels;
  /** A benchmark's own validation labels. */
  validation?: Labels;
  /** 1 for each node that is scored. */
  heldOut: Uint8Array;
  /** Labels that the user has fixed after training. They are not scored. */
  pinned?: Labels;
  protocol?: string;
  warnings: string[];
}

export interface ClassProblem {
  graph: Graph;
  features: Features;
  classes: readonly string[];
  known: Labels;
  /** These may choose between models, and are never an input or a target. Without them, a method draws its own from `known`. */
  validation?: Labels;
}

export interface FilmFrame {
  label: string;
  /** The prediction is drawn if there are none. */
  labels?: Labels;
  /** From 0 to 1: how strongly each node is coloured. */
  strength?: ArrayLike<number>;
  /** In place of the graph's own. A weight from 0 to 1 sets how strongly one is drawn. */
  edges?: EdgeList;
}

/** The graph in several states, to be stepped through. */
export interface Film {
  title: string;
  caption: string;
  slider?: string;
  frames: FilmFrame[];
  /** The frame to show first; the last by default. */
  opensAt?: number;
}

export interface RankedPairs {
  /** Of its file. */
  name: string;
  title: string;
  valueName: string;
  pairs: { source: number; target: number; value: number }[];
}

/** What a method has to show, as data. */
export interface ClassViews {
  films?: Film[];
  pictures?: Picture[];
  lists?: RankedPairs[];
}

export interface ClassPrediction extends ClassViews {
  /** [nodes, classes], row-major. */
  probabilities: Float64Array;
  /** The best labelling, where that is not each node's most probable class. */
  labels?: Labels;
  /** p(y_i = k, y_j = l), where the labels are not independent. */
  pairProbability?: (i: number, k: number, j: number, l: number) => number;
}

export interface ClassModel {
  /** `known` is the problem's, with any pinned labels. */
  predict: (known: Labels, effort: Effort) => Promise<ClassPrediction>;
  /** Whether `predict` depends on `known`, so that pinning a label has an effect. */
  takesPins?: boolean;
  /** Joint draws of the labelling. */
  sample?: (count: number) => Promise<Labels[]>;
  /** A closer look at the nodes that the user clicked: one or two, the latest last. */
  examine?: (known: Labels, nodes: readonly number[], ids: readonly string[]) => Promise<Picture[]>;
}

export interface ClassResult extends TaskResult, ClassViews {
  probabilities: Float64Array;
  labels: Labels;
  takesPins: boolean;
  hasSamples: boolean;
}

export interface NodeClassification {
  data: LabelledNodes;
  split: ClassSplit;
  problem: ClassProblem;
  model: ClassModel;
  result: ClassResult;
  layout: Layout & SavedNodes & { classes: string[] };
}
