// What training has learned: the inducing graph, the convolution weights and the relevance of the inputs.
import { pointsFrom, principalDirections, tensorOf, type Points } from '../../../blocks/points';
import type { Pairs } from '../../../data/graph';
import { logistic, momentsOf } from '../../../data/statistics';
import { transpose, type Values } from '../../../engine';
import type { Layer, Picture } from '../../../tasks/pictures';
import type { Parameters } from './model';

const MOST_DOTS = 1000;

export interface Snapshot {
  step: number;
  /** The Link-GP's Z. */
  inducing: Float64Array;
}

/** Rows of the Link-GP's input space as points of a plane. */
export type Projection = (rows: ArrayLike<number>, most?: number) => Pick<Layer, 'x' | 'y'>;

export async function projectionOf(points: Points): Promise<Projection> {
  const { depth } = points;
  const { values: axes } = await pointsFrom(
    transpose(principalDirections(tensorOf(points), Math.min(2, depth))),
  );
  return (rows, most = Infinity) => {
    const every = Math.max(1, Math.ceil(rows.length / depth / most));
    const [x, y] = [0, 1].map((axis) =>
      new Float64Array(Math.floor(rows.length / depth / every)).map((_, i) =>
        axes
          .subarray(axis * depth, (axis + 1) * depth)
          .reduce((total, weight, d) => total + weight * rows[i * every * depth + d], 0),
      ),
    );
    return { x, y };
  };
}

/** `nodes` is a draw of what the Link-GP reads at the last snapshot. */
export function inducingPicture(
  project: Projection,
  edges: Pairs,
  snapshots: readonly Snapshot[],
  nodes: ArrayLike<number>,
): Picture {
  const cloud: Layer = { label: 'Nodes', ...project(nodes, MOST_DOTS), style: 'dots', tone: 'data' };
  const frames = snapshots.map(({ step, inducing }) => {
    const places = project(inducing);
    // A gap parts each edge from the next.
    const segments = (values: ArrayLike<number>): number[] =>
      [...edges.source].flatMap((a, edge) => [values[a], values[edges.target[edge]], NaN]);
    const layers: Layer[] = [
      cloud,
      { x: segments(places.x), y: segments(places.y), style: 'faint', tone: 'own' },
      { label: 'Inducing graph', ...places, style: 'dots', tone: 'own' },
    ];
    return { label: `${step}`, layers };
  });
  return {
    title: 'Inducing graph',
    xLabel: 'First principal direction',
    yLabel: 'Second',
    caption:
      'Its edges are fixed at random, and training moves its nodes. The dots behind it are the graph’s nodes as the last layer now reads them.',
    slider: 'Step',
    keepsAxes: true,
    frames,
  };
}

/** A bar for each layer and series, with the series side by side. */
function barsByLayer(
  firstLayer: number,
  labels: readonly string[],
  rows: readonly ArrayLike<number>[],
): Layer[] {
  const width = 0.8 / labels.length;
  return labels.flatMap((label, series) =>
    rows.map((row, l): Layer => {
      const x = firstLayer + l + (series - (labels.length - 1) / 2) * width;
      // A bar is as wide as the step to the next, so an empty one follows it.
      return {
        label: l === 0 ? label : undefined,
        x: [x, x + width],
        y: [row[series], 0],
        style: 'bars',
        tone: series,
      };
    }),
  );
}

function lambdaPicture(weights: readonly Float64Array[]): Picture {
  return {
    title: 'Learned λ',
    xLabel: 'Layer',
    yLabel: 'λ',
    caption: 'At 0 a convolution is left out, and at 1 it is applied in full. They start at 0.5 and 0.3.',
    frames: [
      {
        layers: barsByLayer(
          1,
          ['λ₁', 'λ₂'],
          weights.map((logits) => logits.map(logistic)),
        ),
      },
    ],
  };
}

const relevanceOf = (logLengths: Float64Array): Float64Array => logLengths.map((value) => Math.exp(-value));

/** For each layer after the first, the mean of 1 / l over each group of the units below it. */
export function groupRelevance({ hidden, link }: Values<Parameters>, groups: number): number[][] {
  return [...hidden, link].slice(1).map(({ kernel }) => {
    const relevance = relevanceOf(kernel.logLengths);
    const units = relevance.length / groups;
    return Array.from(
      { length: groups },
      (_, g) => momentsOf(relevance.subarray(g * units, (g + 1) * units)).mean,
    );
  });
}

/** `featureCount` of the inputs come from features, and the rest from node2vec. */
export function parameterPictures(
  parameters: Values<Parameters>,
  groups: readonly number[],
  featureCount: number,
): Picture[] {
  const layers = [...parameters.hidden, parameters.link];
  const weights = layers.flatMap(({ convolution }) => (convolution ? [convolution] : []));
  const relevance = [...relevanceOf(layers[0].kernel.logLengths)];
  const inputBars = (label: string, tone: number, first: number, end?: number): Layer => {
    const y = relevance.slice(first, end);
    return { label, x: y.map((_, d) => first + d + 1), y, style: 'bars', tone };
  };
  const ofInputs: Picture = {
    title: 'Relevance of the inputs',
    xLabel: 'Input',
    yLabel: '1 / lengthscale',
    caption: 'The first layer ignores an input whose bar is near 0.',
    frames: [
      {
        layers: [inputBars('Features', 1, 0, featureCount), inputBars('node2vec', 0, featureCount)].filter(
          ({ y }) => y.length > 0,
        ),
      },
    ],
  };
  const names = groups.map((count, g) => `Group ${g + 1}: ${count} convolution${count === 1 ? '' : 's'}`);
  const ofGroups: Picture = {
    title: 'Relevance of the groups',
    xLabel: 'Layer that reads them',
    yLabel: 'Mean 1 / lengthscale',
    caption:
      'A layer chooses how much smoothing it wants by the weight that it gives each group of units below it.',
    frames: [{ layers: barsByLayer(2, names, groupRelevance(parameters, groups.length)) }],
  };
  return [...(weights.length > 0 ? [lambdaPicture(weights)] : []), layers.length > 1 ? ofGroups : ofInputs];
}
