import { expect, test } from 'vitest';
import { buildGraph } from '../../data/graph';
import { graphAccuracy } from './scores';

test('graph accuracy counts the components with no mistake, where they are scored whole', () => {
  const { graph } = buildGraph(9, { source: [0, 2, 3, 5, 7], target: [1, 3, 4, 6, 8] });
  const scoreFor = (truth) => graphAccuracy(graph, new Int32Array(9), Int32Array.from(truth));
  expect(scoreFor([0, 0, 1, 1, 0, 0, 0, -1, -1])).toBeCloseTo(2 / 3, 12);
  expect(scoreFor([0, 0, 1, 1, 0, 0, 0, 0, -1])).toBeNaN();
  expect(scoreFor([0, 0, -1, -1, -1, -1, -1, -1, -1])).toBeNaN();
});
