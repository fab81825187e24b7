import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildGraph, edgesOf } from '../../../data/graph';
import { evenSample, neighbourhood, subgraph } from './part';

test('an even sample has one number from each run, and all of them if they are few', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 50 }), fc.integer({ min: 1, max: 200 }), (run, count) => {
      const counting = Array.from({ length: count }, (_, i) => i);
      expect(evenSample(run * count, count).map((number) => Math.floor(number / run))).toEqual(counting);
      expect(evenSample(count, count + run)).toEqual(counting);
    }),
  );
});

test('a neighbourhood passes over isolated nodes, goes on after a small component, and keeps its edges', () => {
  const { graph } = buildGraph(8, { source: [1, 3, 3, 7, 4], target: [2, 7, 6, 4, 5] });
  const nodes = neighbourhood(graph, 6);
  expect(nodes).toEqual([1, 2, 3, 6, 7, 4]);
  expect(edgesOf(subgraph(graph, nodes))).toMatchObject({ source: [0, 2, 2, 4], target: [1, 3, 4, 5] });
});
