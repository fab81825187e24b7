// Which edges are hidden, and which pairs without an edge they are set against.
import { counted } from '../../data/errors';
import { buildGraph, edgeCount, edgesOf, pairsAt, type Graph, type Pairs } from '../../data/graph';
import type { LinkedNodes } from '../../data/network/linked-nodes';
import { HostRandom } from '../../engine';
import type { SplitRequest } from '../task';
import { drawNonLinks } from './pairs';
import type { LinkSplit, Trial } from './types';

export const PROTOCOLS = ['usual', '85/5/10'] as const;
const SHARES = { validation: 0.05, heldOut: 0.1 };

/** `places` count the edges in the order of `edgesOf`. */
function without(graph: Graph, places: readonly number[]): { rest: Graph; links: Pairs } {
  const edges = edgesOf(graph);
  for (const place of places) edges.weight[place] = 0;
  return {
    rest: places.length > 0 ? buildGraph(graph.size, edges).graph : graph,
    links: pairsAt(edges, places),
  };
}

/** At least one edge stays. */
function randomPlaces(graph: Graph, count: number, random: HostRandom): number[] {
  const places = Array.from({ length: count > 0 ? edgeCount(graph) : 0 }, (_, place) => place);
  return random.shuffled(places).slice(0, Math.min(count, places.length - 1));
}

/** Takes `count` random edges out of a graph, and draws as many of its non-links. */
export function withhold(graph: Graph, count: number, random: HostRandom): { rest: Graph; trial: Trial } {
  const { rest, links } = without(graph, randomPlaces(graph, count, random));
  return { rest, trial: { links, nonLinks: drawNonLinks(graph, links.source.length, random) } };
}

function shortage(links: number, nonLinks: number): string[] {
  if (nonLinks === links) return [];
  return [
    nonLinks === 0
      ? 'No pair of nodes is without a link, so the hidden links cannot be scored.'
      : `The graph is so dense that ${counted(links, 'hidden link')} can be set against only ${counted(nonLinks, 'pair')} without one. That raises the average precision.`,
  ];
}

/**
 * The validation pairs are drawn as if the held-out edges did not exist, so that they say nothing about them.
 * The held-out non-links are drawn last, from the whole graph.
 */
export function splitLinks(
  { graph, strangers }: LinkedNodes,
  { split, seed, protocol }: SplitRequest,
): LinkSplit {
  const edges = edgeCount(graph);
  const isThreeWay = protocol === '85/5/10';
  const countOf = (share: number): number => (share > 0 ? Math.max(1, Math.round(share * edges)) : 0);
  const places =
    'heldOut' in split
      ? split.heldOut
      : randomPlaces(
          graph,
          countOf(isThreeWay ? SHARES.heldOut : split.share),
          new HostRandom(seed, 'hidden links'),
        );
  const { rest, links } = without(graph, places);
  const checked = isThreeWay
    ? withhold(rest, countOf(SHARES.validation), new HostRandom(seed, 'validation links'))
    : undefined;
  const nonLinks = drawNonLinks(
    { ...graph, size: graph.size - strangers },
    places.length,
    new HostRandom(seed, 'hidden non-links'),
    checked?.trial.nonLinks,
  );
  return {
    training: checked?.rest ?? rest,
    heldOut: { links, nonLinks },
    validation: checked?.trial,
    protocol: isThreeWay
      ? '85/5/10: 85% of the edges train, 5% may choose the model, and 10% are scored'
      : undefined,
    warnings: shortage(places.length, nonLinks.source.length),
  };
}
