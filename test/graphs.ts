import { HostRandom } from '../src/engine';
import { matrixOf } from './dense';

/** A connected, weighted, irregular graph as a dense adjacency matrix. Node 0 is a hub. */
export function randomAdjacency(size, seed, density = 0.1) {
  const random = new HostRandom(seed, 'test graph');
  const upper = matrixOf(size, size, (i, j) =>
    j === i + 1 || (j > i && random.uniform() < (i === 0 ? 0.9 : density))
      ? Math.fround(random.uniform(0.2, 2))
      : 0,
  );
  return matrixOf(size, size, (i, j) => upper[i][j] + upper[j][i]);
}

export const degreesOf = (adjacency) => adjacency.map((row) => row.reduce((a, b) => a + b, 0));

export function normalisedAdjacency(adjacency) {
  const degrees = degreesOf(adjacency);
  return adjacency.map((row, i) =>
    row.map((weight, j) => weight && weight / Math.sqrt(degrees[i] * degrees[j])),
  );
}
