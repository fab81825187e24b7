// A graph generated from one draw of the embedding: the pairs whose probability is above a threshold.
import { buildGraph, edgeCount, hasEdge, neighboursOf, pairsAt, type Graph } from '../../../data/graph';
import { logistic } from '../../../data/statistics';
import type { Backend } from '../../../engine';
import { pairCount } from '../../../tasks/link-prediction/pairs';
import type { LinkViews } from '../../../tasks/link-prediction/types';
import type { Picture } from '../../../tasks/pictures';
import { bestFirst } from '../../../tasks/ranking';
import { embeddingModel, pairProducts, type Embedding } from '../embeddings';

/** The thresholds are those that give these multiples of the real graph's edges. */
const MULTIPLES = [0.25, 0.5, 0.75, 1, 1.5, 2, 3];
/** Every pair is looked at, and every frame is drawn. */
const [MOST_NODES, MOST_EDGES] = [5000, 20_000];

export const canGenerate = (graph: Graph): boolean =>
  graph.size <= MOST_NODES && edgeCount(graph) <= MOST_EDGES;

/** `clustering` is the mean over the nodes of the share of their pairs of neighbours that are linked, and 0 where there is no such pair. */
export function statisticsOf(graph: Graph): { density: number; clustering: number } {
  let total = 0;
  for (let node = 0; node < graph.size; node++) {
    const near = neighboursOf(graph, node);
    let closed = 0;
    for (let a = 0; a < near.length; a++)
      for (let b = 0; b < a; b++) closed += Number(hasEdge(graph, near[a], near[b]));
    total += closed / Math.max(pairCount(near.length), 1);
  }
  return { density: edgeCount(graph) / pairCount(graph.size), clustering: total / graph.size };
}

/** The `mean` of `drawn` is the draw. */
export async function generatedGraph(
  backend: Backend,
  graph: Graph,
  drawn: Embedding,
): Promise<Required<Pick<LinkViews, 'maps' | 'pictures'>>> {
  const { size } = graph;
  const empty = buildGraph(size, { source: [], target: [] }).graph;
  const counts = MULTIPLES.map((multiple) =>
    Math.min(Math.ceil(multiple * edgeCount(graph)), pairCount(size)),
  );
  const found = await embeddingModel(backend, empty, async () => drawn).search?.(Math.max(...counts));
  if (!found?.source.length) return { maps: [], pictures: [] };
  const scores = pairProducts(drawn.mean, drawn, found);
  const order = bestFirst(scores);
  const graphs = counts.map((count) => {
    const places = order.subarray(0, count);
    const edges = pairsAt(found, places);
    const threshold = (drawn.probability ?? logistic)(scores[places[places.length - 1]]);
    return { edges, threshold, ...statisticsOf(buildGraph(size, edges).graph) };
  });
  const real = statisticsOf(graph);
  const describe = ({ density, clustering }: typeof real): string =>
    `density ${density.toPrecision(2)}, clustering ${clustering.toFixed(2)}`;
  const picture: Picture = {
    title: 'Generated against real',
    xLabel: 'density',
    yLabel: 'mean clustering',
    caption:
      'Each point of the line is a threshold on the probability. A good generator passes through the real graph.',
    frames: [
      {
        layers: [
          {
            label: 'generated',
            x: graphs.map(({ density }) => density),
            y: graphs.map(({ clustering }) => clustering),
          },
          { label: 'real', x: [real.density], y: [real.clustering], style: 'dots', tone: 'truth' },
        ],
      },
    ],
  };
  const map = {
    title: 'A generated graph',
    caption: `The pairs above a threshold, for one draw of the embedding. The real training graph has ${describe(real)}.`,
    slider: 'Threshold',
    frames: graphs.map((one) => ({
      label: `p ≥ ${one.threshold.toFixed(4)}: ${describe(one)}`,
      edges: one.edges,
    })),
    opensAt: MULTIPLES.indexOf(1),
  };
  return { maps: [map], pictures: [picture] };
}
