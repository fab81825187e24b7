// Unordered pairs of nodes.
import { edgeCount, hasEdge, pairsAt, type Graph, type Pairs } from '../../data/graph';
import type { HostRandom } from '../../engine';

export const pairCount = (size: number): number => (size * (size - 1)) / 2;

/** The same number for (i, j) and (j, i). */
export const keyOf = (size: number, i: number, j: number): number => Math.min(i, j) * size + Math.max(i, j);

export function pairsOfKeys(size: number, keys: Iterable<number>): Pairs {
  const all = [...keys];
  return {
    source: Uint32Array.from(all, (key) => Math.floor(key / size)),
    target: Uint32Array.from(all, (key) => key % size),
  };
}

export function joinPairs(first: Pairs, second: Pairs): Pairs {
  const [source, target] = (['source', 'target'] as const).map((end) => {
    const ends = new Uint32Array(first[end].length + second[end].length);
    ends.set(first[end]);
    ends.set(second[end], first[end].length);
    return ends;
  });
  return { source, target };
}

export function pairsWhere(pairs: Pairs, isKept: (i: number, j: number) => boolean): Pairs {
  const { source, target } = pairs;
  return pairsAt(
    pairs,
    source.map((_, place) => place).filter((place) => isKept(source[place], target[place])),
  );
}

/** Every pair without an edge. There are about N² / 2. */
export function allNonLinks(graph: Graph): Pairs {
  const keys = [];
  for (let i = 0; i < graph.size; i++)
    for (let j = i + 1; j < graph.size; j++) if (!hasEdge(graph, i, j)) keys.push(keyOf(graph.size, i, j));
  return pairsOfKeys(graph.size, keys);
}

/** Distinct pairs without an edge, drawn evenly, and none of them in `taken`. All that there are, if they run short. */
export function drawNonLinks(graph: Graph, count: number, random: HostRandom, taken?: Pairs): Pairs {
  const { size } = graph;
  const avoided = new Set(
    Array.from(taken?.source ?? [], (i, place) => keyOf(size, i, taken?.target[place] ?? 0)),
  );
  // Trying pairs at random is quick only while most of them are free.
  if (edgeCount(graph) + avoided.size + count > pairCount(size) / 2) {
    const free = pairsWhere(allNonLinks(graph), (i, j) => !avoided.has(keyOf(size, i, j)));
    return pairsAt(free, random.shuffled([...free.source.keys()]).slice(0, count));
  }
  const drawn = new Set<number>();
  while (drawn.size < count) {
    const [i, j] = [Math.floor(random.uniform(0, size)), Math.floor(random.uniform(0, size))];
    if (i !== j && !hasEdge(graph, i, j) && !avoided.has(keyOf(size, i, j))) drawn.add(keyOf(size, i, j));
  }
  return pairsOfKeys(size, drawn);
}
