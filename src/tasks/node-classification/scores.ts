// Each score is over the nodes that have a label in `truth`.
import { componentsOf, neighboursOf, type Graph } from '../../data/graph';
import { momentsOf } from '../../data/statistics';
import { labelledNodes } from './labels';
import type { ClassPrediction, Labels } from './types';

/** So that one impossible answer leaves a likelihood finite. */
const LEAST_PROBABILITY = 1e-9;
const CONFIDENCE_BINS = 10;

const meanOf = (values: number[]): number => (values.length > 0 ? momentsOf(values).mean : NaN);
const safeLog = (probability: number): number => Math.log(Math.max(probability, LEAST_PROBABILITY));

export function accuracy(labels: Labels, truth: Labels): number {
  const nodes = labelledNodes(truth);
  return nodes.filter((node) => labels[node] === truth[node]).length / nodes.length;
}

/** The share of nodes that are right together with all their neighbours. A neighbour with no class in `all` is passed over. */
export function subgraphAccuracy(graph: Graph, labels: Labels, truth: Labels, all: Labels): number {
  const isRight = (node: number): boolean => all[node] < 0 || labels[node] === all[node];
  return meanOf(
    labelledNodes(truth).map((node) => Number(isRight(node) && neighboursOf(graph, node).every(isRight))),
  );
}

/** The share of connected components with every node right. NaN unless several are scored, and none only in part. */
export function graphAccuracy(graph: Graph, labels: Labels, truth: Labels): number {
  const { component } = componentsOf(graph);
  const nodes = labelledNodes(truth);
  const scored = new Set(nodes.map((node) => component[node]));
  if (scored.size < 2 || component.some((own, node) => scored.has(own) && truth[node] < 0)) return NaN;
  const wrong = new Set(nodes.filter((node) => labels[node] !== truth[node]).map((node) => component[node]));
  return 1 - wrong.size / scored.size;
}

export function logLikelihood(probabilities: Float64Array, truth: Labels): number {
  const classes = probabilities.length / truth.length;
  return meanOf(labelledNodes(truth).map((node) => safeLog(probabilities[node * classes + truth[node]])));
}

/** The mean of log p(y_i, y_j) over the edges with both ends scored. */
export function pairLogLikelihood(
  graph: Graph,
  { probabilities, pairProbability }: ClassPrediction,
  truth: Labels,
): number {
  const classes = probabilities.length / truth.length;
  const joint =
    pairProbability ?? ((i, k, j, l) => probabilities[i * classes + k] * probabilities[j * classes + l]);
  return meanOf(
    labelledNodes(truth).flatMap((i) =>
      [...neighboursOf(graph, i)]
        .filter((j) => j > i && truth[j] >= 0)
        .map((j) => safeLog(joint(i, truth[i], j, truth[j]))),
    ),
  );
}

/** The nodes grouped by the probability of their predicted class, in bins of equal width. */
export function reliability(
  probabilities: Float64Array,
  labels: Labels,
  truth: Labels,
): { confidence: number; accuracy: number; share: number }[] {
  const classes = probabilities.length / truth.length;
  const nodes = labelledNodes(truth);
  const confidenceOf = (node: number): number => probabilities[node * classes + labels[node]];
  const bins = Array.from({ length: CONFIDENCE_BINS }, (): number[] => []);
  for (const node of nodes)
    bins[Math.min(CONFIDENCE_BINS - 1, Math.floor(confidenceOf(node) * CONFIDENCE_BINS))].push(node);
  return bins
    .filter((bin) => bin.length > 0)
    .map((bin) => ({
      confidence: meanOf(bin.map(confidenceOf)),
      accuracy: meanOf(bin.map((node) => Number(labels[node] === truth[node]))),
      share: bin.length / nodes.length,
    }));
}

export function calibrationError(probabilities: Float64Array, labels: Labels, truth: Labels): number {
  return reliability(probabilities, labels, truth).reduce(
    (total, bin) => total + bin.share * Math.abs(bin.accuracy - bin.confidence),
    0,
  );
}
