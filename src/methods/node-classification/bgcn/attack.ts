// A poisoning attack: one node's edges are rewired to other classes, and training starts again.
import { buildGraph, edgesOf, neighboursOf, type Graph } from '../../../data/graph';
import { momentsOf } from '../../../data/statistics';
import type { HostRandom } from '../../../engine';
import { labelledNodes } from '../../../tasks/node-classification/labels';
import type { Labels } from '../../../tasks/node-classification/types';
import type { Picture } from '../../../tasks/pictures';

/** The class probabilities of the Bayesian GCN, and of the plain one that it started from. */
export interface Rivals {
  probabilities: Float64Array;
  plain: Float64Array;
}

export type Margins = Record<keyof Rivals, number>;

export interface Outcome {
  before: Margins;
  /** One for each attack. */
  after: Margins[];
}

/** p(label) − max p(other), for each of the two networks. */
export function marginsAt({ probabilities, plain }: Rivals, labels: Labels, node: number): Margins {
  const classes = plain.length / labels.length;
  const marginOf = (all: Float64Array): number => {
    const row = all.subarray(node * classes, (node + 1) * classes);
    return row[labels[node]] - Math.max(...row.filter((_, k) => k !== labels[node]));
  };
  return { probabilities: marginOf(probabilities), plain: marginOf(plain) };
}

/** A target of degree d loses ⌈(d + 2) / 2⌉ edges, or all, and gains as many of mean weight to nodes of other classes. */
export function poisoned(graph: Graph, labels: Labels, node: number, random: HostRandom): Graph {
  const neighbours = new Set(neighboursOf(graph, node));
  const budget = Math.ceil((neighbours.size + 2) / 2);
  const cut = new Set(random.shuffled([...neighbours]).slice(0, budget));
  const strangers = [...labels.keys()].filter(
    (other) => labels[other] !== labels[node] && !neighbours.has(other),
  );
  const added = random.shuffled(strangers).slice(0, budget);
  const usual = momentsOf(graph.weight).mean;
  const { source, target, weight } = edgesOf(graph);
  source.forEach((a, edge) => {
    if ((a === node && cut.has(target[edge])) || (target[edge] === node && cut.has(a))) weight[edge] = 0;
  });
  return buildGraph(graph.size, {
    source: [...source, ...added.map(() => node)],
    target: [...target, ...added],
    weight: [...weight, ...added.map(() => usual)],
  }).graph;
}

/** Of the nodes that both networks get right: a quarter with the highest margins, a quarter with the lowest, and the rest at random. */
export function chooseTargets(clean: Rivals, truth: Labels, count: number, random: HostRandom): number[] {
  const right = labelledNodes(truth)
    .map((node) => ({ node, ...marginsAt(clean, truth, node) }))
    .filter(({ probabilities, plain }) => probabilities > 0 && plain > 0)
    .toSorted((a, b) => a.probabilities + a.plain - (b.probabilities + b.plain))
    .map(({ node }) => node);
  if (right.length <= count) return right;
  const ends = Math.floor(count / 4);
  const middle = random.shuffled(right.slice(ends, right.length - ends)).slice(0, count - 2 * ends);
  return [...right.slice(0, ends), ...middle, ...right.slice(right.length - ends)];
}

const meanOf = (margins: readonly Margins[], rival: keyof Rivals): number =>
  momentsOf(margins.map((margin) => margin[rival])).mean;

export function attackMetrics(outcomes: readonly Outcome[]): Record<string, number> {
  const before = outcomes.map((outcome) => outcome.before);
  const after = outcomes.flatMap((outcome) => outcome.after);
  const shareRight = (rival: keyof Rivals): number =>
    after.filter((margin) => margin[rival] > 0).length / after.length;
  return {
    marginBeforeAttack: meanOf(before, 'probabilities'),
    marginAfterAttack: meanOf(after, 'probabilities'),
    accuracyAfterAttack: shareRight('probabilities'),
    gcnMarginBeforeAttack: meanOf(before, 'plain'),
    gcnMarginAfterAttack: meanOf(after, 'plain'),
    gcnAccuracyAfterAttack: shareRight('plain'),
  };
}

/** A faint line for each target, and a strong one for their mean. */
export function marginPicture(title: string, caption: string, outcomes: readonly Outcome[]): Picture {
  const x = [0, 1];
  const rivals = [
    { rival: 'plain', label: 'plain GCN', tone: 1 },
    { rival: 'probabilities', label: 'Bayesian GCN', tone: 'own' },
  ] as const;
  const layers = rivals.flatMap(({ rival, label, tone }) => {
    const lines = outcomes.map(({ before, after }) => [before[rival], meanOf(after, rival)]);
    const mean = x.map((end) => momentsOf(lines.map((line) => line[end])).mean);
    return [...lines.map((y) => ({ x, y, tone, style: 'faint' as const })), { x, y: mean, tone, label }];
  });
  return {
    title,
    caption,
    xLabel: 'before (0) and after (1) the attack',
    yLabel: 'margin',
    frames: [{ layers: [{ x, y: [0, 0], style: 'dashed', tone: 'data' }, ...layers] }],
  };
}
