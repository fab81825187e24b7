// node2vec (Grover and Leskovec, 2016): skip-gram on second-order random walks.
import { hasEdge, weightedDegrees, type Graph } from '../data/graph';
import { compile, HostRandom, indices, randomKey, split, tensor, wasmBackend, zeros } from '../engine';
import { skipGram } from '../kernels/skip-gram/skip-gram';

/** As in word2vec. */
const [FIRST_RATE, NEGATIVES, NOISE_POWER] = [0.025, 5, 0.75];
const NOISE_PER_NODE = 16;
/** A pass over so many places takes a fraction of a second. */
const PLACES_PER_PASS = 40_000;

export interface WalkOptions {
  length: number;
  /** A step back weighs 1 / p, and a step away from the last node's neighbours 1 / q. */
  p: number;
  q: number;
}

export interface Node2vecOptions extends WalkOptions {
  depth: number;
  /** From each node. */
  walks: number;
  /** The window on either side. */
  reach: number;
  seed: number;
}

/** The first place from `low` whose running total is above the goal, or else `high`. */
function firstAbove(running: Float64Array, goal: number, low = 0, high = running.length - 1): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (running[middle] > goal) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The function draws a walk from a node that has an edge. The bias is met by rejection, so it needs no table for each edge. */
export function walker(
  graph: Graph,
  { length, p, q }: WalkOptions,
  random: HostRandom,
): (start: number) => Uint32Array {
  const { rowStart, neighbour } = graph;
  const running = graph.weight.slice();
  for (let node = 0; node < graph.size; node++)
    for (let entry = rowStart[node] + 1; entry < rowStart[node + 1]; entry++)
      running[entry] += running[entry - 1];
  const propose = (node: number): number => {
    const last = rowStart[node + 1] - 1;
    return neighbour[firstAbove(running, random.uniform(0, running[last]), rowStart[node], last)];
  };
  const isAccepted = (previous: number, next: number): boolean =>
    (p === 1 && q === 1) ||
    random.uniform(0, Math.max(1, 1 / p, 1 / q)) <
      (next === previous ? 1 / p : hasEdge(graph, previous, next) ? 1 : 1 / q);
  return (start) => {
    const walk = new Uint32Array(length).fill(start);
    for (let place = 1; place < length; place++) {
      do walk[place] = propose(walk[place - 1]);
      while (place > 1 && !isAccepted(walk[place - 2], walk[place]));
    }
    return walk;
  };
}

/** Each node in proportion to a power of its degree, which is how often a plain walk meets it. */
function noiseTable(degrees: Float64Array): Uint32Array {
  let total = 0;
  const running = degrees.map((degree) => (total += degree ** NOISE_POWER));
  const size = NOISE_PER_NODE * degrees.length;
  return new Uint32Array(size).map((_, place) => firstAbove(running, ((place + 0.5) / size) * total));
}

/** Yields the share that is done, and returns [nodes, depth]. A node without an edge stays near 0. */
export async function* node2vec(
  graph: Graph,
  options: Node2vecOptions,
): AsyncGenerator<number, Float64Array, void> {
  const { depth, walks, length, reach, seed } = options;
  const random = new HostRandom(seed, 'node2vec');
  const degrees = weightedDegrees(graph);
  const own = new Float64Array(graph.size * depth).map(() => random.uniform(-0.5, 0.5) / depth);
  const linked = [...degrees.keys()].filter((node) => degrees[node] > 0);
  if (linked.length === 0) return own;

  const starts = Array.from({ length: walks }, () => random.shuffled(linked)).flat();
  const passes = Math.ceil((starts.length * length) / PLACES_PER_PASS);
  const count = Math.ceil(starts.length / passes);
  const [text, both] = [new Uint32Array(count * length), new Float64Array(2 * own.length)];
  both.set(own);
  const noise = indices(noiseTable(degrees));
  const initial = {
    vectors: tensor(both, [2, graph.size, depth]),
    walks: tensor(text, [count, length], 'uint'),
    rates: zeros([2]),
    key: randomKey(seed, 'skip-gram'),
  };
  using program = await compile(wasmBackend('float32'), initial, (state) => {
    const [key, drawKey] = split(state.key);
    const vectors = skipGram(state.vectors, { ...state, noise }, drawKey, { reach, negatives: NEGATIVES });
    return { state: { ...state, vectors, key } };
  });
  const walkFrom = walker(graph, options, random);
  for (let pass = 0; pass < passes; pass++) {
    for (let walk = 0; walk < count; walk++)
      text.set(walkFrom(starts[(pass * count + walk) % starts.length]), walk * length);
    program.write((state) => state.walks, text);
    program.write(
      ({ rates }) => rates,
      [pass, pass + 1].map((done) => FIRST_RATE * (1 - done / passes)),
    );
    await program.run();
    yield (pass + 1) / passes;
  }
  return (await program.read(({ vectors }) => vectors)).slice(0, own.length);
}
