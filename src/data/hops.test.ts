import { expect, test } from 'vitest';
import { buildGraph } from './graph';
import { hopsFrom } from './hops';

test('hops take the short way round a ring, and do not reach an isolated node', () => {
  const { graph } = buildGraph(6, { source: [0, 1, 2, 3, 4], target: [1, 2, 3, 4, 0] });
  expect([...hopsFrom(graph, 0)]).toEqual([0, 1, 2, 2, 1, -1]);
});
