// The graph and the noise of GPVAR (Zambon and Alippi, 2022): a chain of five triangles of six nodes.

export const GPVAR_NOISE = 0.4;
const BLOCK_EDGES = [
  [0, 1],
  [1, 2],
  [3, 4],
  [1, 3],
  [2, 4],
  [4, 5],
  [0, 3],
  [1, 4],
  [3, 5],
];
const BLOCK_PLACES = [
  [0, 0],
  [1, 0],
  [2, 0],
  [0.5, 0.87],
  [1.5, 0.87],
  [1, 1.73],
];
const BLOCKS = [0, 1, 2, 3, 4];

export const GPVAR_EDGES = BLOCKS.flatMap((block) =>
  [...BLOCK_EDGES, ...(block > 0 ? [[-1, 0]] : [])].map(([i, j]): [number, number] => [
    6 * block + i,
    6 * block + j,
  ]),
);
export const GPVAR_PLACES = BLOCKS.flatMap((block) =>
  BLOCK_PLACES.map(([x, y]) => [x + 2 * block, y + 1.9 * (block % 2)]),
);
export const GPVAR_NAMES = GPVAR_PLACES.map((_, node) => `n${node}`);
