// What the neighbours that two nodes share say about a link between them.
import { neighboursOf, type Graph, type Pairs } from '../../data/graph';
import { bestFirst } from '../ranking';
import { keyOf, pairsOfKeys } from './pairs';

/** A search walks about this many paths of two edges at most, and leaves out the largest hubs to do so. */
const MOST_PATHS = 200_000_000;

const degreeOf = ({ rowStart }: Graph, node: number): number => rowStart[node + 1] - rowStart[node];

/** Σ 1 / log degree over the common neighbours (Adamic and Adar, 2003). */
export function adamicAdarIndex(graph: Graph, i: number, j: number): number {
  const { rowStart, neighbour } = graph;
  let total = 0;
  for (let [a, b] = [rowStart[i], rowStart[j]]; a < rowStart[i + 1] && b < rowStart[j + 1];) {
    const [own, theirs] = [neighbour[a], neighbour[b]];
    if (own === theirs) total += 1 / Math.log(Math.max(degreeOf(graph, own), 2));
    if (own <= theirs) a++;
    if (theirs <= own) b++;
  }
  return total;
}

function largestDegreeWalked(graph: Graph): number {
  let paths = 0;
  const degrees = new Float64Array(graph.size).map((_, node) => degreeOf(graph, node)).toSorted();
  return degrees.find((degree) => (paths += degree * degree) > MOST_PATHS) ?? Infinity;
}

/** Keeps the `count` highest of the pairs that it is offered, in memory of twice that. */
export class BestPairs {
  private readonly size: number;
  private readonly count: number;
  private keys: number[] = [];
  private scores: number[] = [];
  /** A pair must score above this to be kept. */
  floor = -Infinity;

  constructor(size: number, count: number) {
    this.size = size;
    this.count = count;
  }

  offer(i: number, j: number, score: number): void {
    if (!(score > this.floor)) return;
    this.keys.push(keyOf(this.size, i, j));
    if (this.scores.push(score) >= 2 * this.count) this.trim();
  }

  get pairs(): Pairs {
    this.trim();
    return pairsOfKeys(this.size, this.keys);
  }

  private trim(): void {
    const kept = [...bestFirst(this.scores).subarray(0, this.count)];
    [this.keys, this.scores] = [this.keys, this.scores].map((values) => kept.map((place) => values[place]));
    if (kept.length === this.count) this.floor = this.scores[this.count - 1];
  }
}

/** The pairs without an edge that have the highest index above 0. */
export function pairsSharingNeighbours(graph: Graph, count: number): Pairs {
  const best = new BestPairs(graph.size, count);
  const limit = largestDegreeWalked(graph);
  const totals = new Float64Array(graph.size);
  for (let i = 0; i < graph.size; i++) {
    const reached: number[] = [];
    for (const middle of neighboursOf(graph, i)) {
      const degree = degreeOf(graph, middle);
      if (degree > limit) continue;
      const weight = 1 / Math.log(degree);
      for (const j of neighboursOf(graph, middle)) {
        if (j <= i) continue;
        if (totals[j] === 0) reached.push(j);
        totals[j] += weight;
      }
    }
    for (const j of neighboursOf(graph, i)) totals[j] = 0;
    for (const j of reached) {
      if (totals[j] > 0) best.offer(i, j, totals[j]);
      totals[j] = 0;
    }
  }
  return best.pairs;
}
