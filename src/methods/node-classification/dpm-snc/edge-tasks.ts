// The reasoning tasks of Du et al. (2022). Inputs and targets are [nodes, nodes], row-major.
import type { HostRandom } from '../../../engine';
import type { DpmSettings } from '.';

export type EdgeTask = Exclude<DpmSettings['edgeTask'], 'none'>;

export interface EdgeExample {
  size: number;
  input: Float64Array;
  target: Float64Array;
}

const LINK_CHANCE = 0.05;

/** Floyd and Warshall's algorithm. */
export function shortestPaths(lengths: Float64Array, size: number): Float64Array {
  const best = lengths.map((length, pair) => (pair % (size + 1) === 0 ? 0 : length));
  for (let via = 0; via < size; via++)
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++)
        best[i * size + j] = Math.min(best[i * size + j], best[i * size + via] + best[via * size + j]);
  return best;
}

export function drawExample(task: EdgeTask, size: number, random: HostRandom): EdgeExample {
  const drawn = new Float64Array(size * size).map(() => random.uniform());
  const mirrored = (pair: number): number => drawn[(pair % size) * size + Math.floor(pair / size)];
  if (task === 'copy') {
    const input = drawn.map((value) => 2 * value - 1);
    return { size, input, target: input };
  }
  if (task === 'shortest-path') {
    const input = drawn.map((value, pair) => (pair % (size + 1) === 0 ? 0 : value + mirrored(pair)));
    return { size, input, target: shortestPaths(input, size) };
  }
  const hops = drawn.map((value, pair) => (Math.min(value, mirrored(pair)) < LINK_CHANCE ? 1 : Infinity));
  return {
    size,
    input: drawn.map((value) => Number(value < LINK_CHANCE)),
    target: shortestPaths(hops, size).map((length) => Number(length < Infinity)),
  };
}
