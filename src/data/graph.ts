import { momentsOf } from './statistics';

/** An undirected graph in compressed rows: each edge appears from both ends. Weights are positive. */
export interface Graph {
  size: number;
  rowStart: Uint32Array;
  neighbour: Uint32Array;
  weight: Float64Array;
}

export interface EdgeList {
  source: ArrayLike<number>;
  target: ArrayLike<number>;
  weight?: ArrayLike<number>;
}

export interface Pairs {
  source: Uint32Array;
  target: Uint32Array;
}

export function pairsAt({ source, target }: EdgeList, places: ArrayLike<number>): Pairs {
  return {
    source: Uint32Array.from(places, (place) => source[place]),
    target: Uint32Array.from(places, (place) => target[place]),
  };
}

export interface BuiltGraph {
  graph: Graph;
  selfLoops: number;
  /** Listings of a pair beyond its first. */
  repeats: number;
  /** Pairs listed more than once with different weights. */
  conflicts: number;
}

/** Drops self-loops and edges of weight 0. A pair listed more than once, either way round, gets its mean weight. */
export function buildGraph(size: number, { source, target, weight: given }: EdgeList): BuiltGraph {
  const isEdge = (edge: number): boolean => source[edge] !== target[edge] && given?.[edge] !== 0;
  // The listings of each pair are gathered under its lower end.
  const listedStart = new Uint32Array(size + 1);
  let selfLoops = 0;
  for (let edge = 0; edge < source.length; edge++) {
    if (source[edge] === target[edge]) selfLoops++;
    if (isEdge(edge)) listedStart[Math.min(source[edge], target[edge]) + 1]++;
  }
  accumulate(listedStart);
  const upper = new Uint32Array(listedStart[size]);
  const listedWeight = new Float64Array(upper.length).fill(1);
  const next = listedStart.slice();
  for (let edge = 0; edge < source.length; edge++) {
    if (!isEdge(edge)) continue;
    const at = next[Math.min(source[edge], target[edge])]++;
    upper[at] = Math.max(source[edge], target[edge]);
    if (given) listedWeight[at] = given[edge];
  }

  // Repeats are merged into the first listing, which keeps a running mean, and get weight 0 themselves.
  const rowStart = new Uint32Array(size + 1);
  const firstListing = new Int32Array(size).fill(-1);
  const listings = new Uint32Array(size);
  const differs = new Uint8Array(size);
  let conflicts = 0;
  for (let node = 0; node < size; node++) {
    for (let at = listedStart[node]; at < listedStart[node + 1]; at++) {
      const other = upper[at];
      const first = firstListing[other];
      if (first < listedStart[node]) {
        firstListing[other] = at;
        listings[other] = 1;
        differs[other] = 0;
        rowStart[node + 1]++;
        rowStart[other + 1]++;
        continue;
      }
      if (listedWeight[at] !== listedWeight[first] && !differs[other]) conflicts += differs[other] = 1;
      listedWeight[first] += (listedWeight[at] - listedWeight[first]) / ++listings[other];
      listedWeight[at] = 0;
    }
  }
  accumulate(rowStart);

  // Filling rows in the order of the other end leaves each one sorted: first its lower neighbours, then its upper ones.
  const neighbour = new Uint32Array(rowStart[size]);
  const weight = new Float64Array(neighbour.length);
  next.set(rowStart);
  for (let node = 0; node < size; node++) {
    for (let at = listedStart[node]; at < listedStart[node + 1]; at++) {
      if (listedWeight[at] === 0) continue;
      neighbour[next[upper[at]]] = node;
      weight[next[upper[at]]++] = listedWeight[at];
    }
  }
  for (let node = 0; node < size; node++) {
    for (let at = rowStart[node], end = next[node]; at < end; at++) {
      neighbour[next[neighbour[at]]] = node;
      weight[next[neighbour[at]]++] = weight[at];
    }
  }
  const repeats = upper.length - neighbour.length / 2;
  return { graph: { size, rowStart, neighbour, weight }, selfLoops, repeats, conflicts };
}

function accumulate(counts: Uint32Array): void {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
}

export function edgeCount(graph: Graph): number {
  return graph.neighbour.length / 2;
}

export function neighboursOf({ rowStart, neighbour }: Graph, node: number): Uint32Array {
  return neighbour.subarray(rowStart[node], rowStart[node + 1]);
}

export function hasEdge({ rowStart, neighbour }: Graph, node: number, other: number): boolean {
  let [low, high] = [rowStart[node], rowStart[node + 1]];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (neighbour[middle] === other) return true;
    if (neighbour[middle] < other) low = middle + 1;
    else high = middle;
  }
  return false;
}

/** Each edge once, from its lower end; or only one in `every`. */
export function edgesOf(
  { size, rowStart, neighbour, weight }: Graph,
  every = 1,
): Record<keyof EdgeList, number[]> {
  const edges: Record<keyof EdgeList, number[]> = { source: [], target: [], weight: [] };
  for (let node = 0, seen = 0; node < size; node++) {
    for (let entry = rowStart[node]; entry < rowStart[node + 1]; entry++) {
      if (neighbour[entry] <= node || seen++ % every !== 0) continue;
      edges.source.push(node);
      edges.target.push(neighbour[entry]);
      edges.weight.push(weight[entry]);
    }
  }
  return edges;
}

/** The weights over their mean, so that their unit does not matter. */
export function relativeWeights({ weight }: Graph): Float64Array {
  const unit = momentsOf(weight).mean;
  return weight.map((value) => value / unit);
}

export function weightedDegrees({ size, rowStart, weight }: Graph): Float64Array {
  return Float64Array.from({ length: size }, (_, node) =>
    weight.subarray(rowStart[node], rowStart[node + 1]).reduce((total, value) => total + value, 0),
  );
}

/** The connected component of each node, numbered from 0. */
export function componentsOf(graph: Graph): { component: Int32Array; count: number } {
  const component = new Int32Array(graph.size).fill(-1);
  let count = 0;
  for (let root = 0; root < graph.size; root++) {
    if (component[root] >= 0) continue;
    const reached = [root];
    component[root] = count;
    for (const node of reached) {
      for (const next of neighboursOf(graph, node)) {
        if (component[next] >= 0) continue;
        component[next] = count;
        reached.push(next);
      }
    }
    count++;
  }
  return { component, count };
}

/** 1 for each node with a path to a node whose value is not NaN, else 0. */
export function reachesKnown(graph: Graph, values: Float64Array): Float64Array {
  const { component } = componentsOf(graph);
  const informed = new Set(component.filter((_, node) => !Number.isNaN(values[node])));
  return values.map((_, node) => Number(informed.has(component[node])));
}

/** The graph's own edges weigh 1 on average, whatever their unit, and so does an added one without a weight. */
export function withAddedEdges(graph: Graph, added: EdgeList): Graph {
  const own = edgesOf({ ...graph, weight: relativeWeights(graph) });
  return buildGraph(graph.size, {
    source: [...own.source, ...Array.from(added.source)],
    target: [...own.target, ...Array.from(added.target)],
    weight: [...own.weight, ...Array.from(added.source, (_, edge) => added.weight?.[edge] ?? 1)],
  }).graph;
}
