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

export interface BuiltGraph {
  graph: Graph;
  selfLoops: number;
  /** Pairs listed more than once with different weights. */
  conflicts: number;
}

/** Drops self-loops and edges of weight 0. A pair listed more than once, either way round, gets its mean weight. */
export function buildGraph(size: number, { source, target, weight: given }: EdgeList): BuiltGraph {
  const isEdge = (edge: number): boolean => source[edge] !== target[edge] && given?.[edge] !== 0;
  const listedStart = new Uint32Array(size + 1);
  let selfLoops = 0;
  for (let edge = 0; edge < source.length; edge++) {
    if (source[edge] === target[edge]) selfLoops++;
    if (!isEdge(edge)) continue;
    listedStart[source[edge] + 1]++;
    listedStart[target[edge] + 1]++;
  }
  for (let node = 0; node < size; node++) listedStart[node + 1] += listedStart[node];
  const listed = new Uint32Array(listedStart[size]);
  const next = listedStart.slice();
  for (let edge = 0; edge < source.length; edge++) {
    if (!isEdge(edge)) continue;
    listed[next[source[edge]]++] = edge;
    listed[next[target[edge]]++] = edge;
  }

  const rowStart = new Uint32Array(size + 1);
  const neighbour = new Uint32Array(listed.length);
  const weight = new Float64Array(listed.length);
  let count = 0;
  let conflicts = 0;
  for (let node = 0; node < size; node++) {
    const other = (edge: number): number => source[edge] + target[edge] - node;
    const edges = listed
      .subarray(listedStart[node], listedStart[node + 1])
      .toSorted((a, b) => other(a) - other(b) || a - b);
    for (let first = 0, end = 0; first < edges.length; first = end, count++) {
      while (end < edges.length && other(edges[end]) === other(edges[first])) end++;
      const weights = given ? Array.from(edges.subarray(first, end), (edge) => given[edge]) : [1];
      neighbour[count] = other(edges[first]);
      weight[count] = weights.reduce((total, value) => total + value) / weights.length;
      if (node < neighbour[count] && weights.some((value) => value !== weights[0])) conflicts++;
    }
    rowStart[node + 1] = count;
  }
  return {
    graph: { size, rowStart, neighbour: neighbour.slice(0, count), weight: weight.slice(0, count) },
    selfLoops,
    conflicts,
  };
}

export function edgeCount(graph: Graph): number {
  return graph.neighbour.length / 2;
}

export function neighboursOf({ rowStart, neighbour }: Graph, node: number): Uint32Array {
  return neighbour.subarray(rowStart[node], rowStart[node + 1]);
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
