import { expect, test } from 'vitest';
import { float32 } from '../../../../test/backends';
import { smallLinks, testLinkMethod } from '../../../../test/link-methods';
import { fitOn, graphOf } from '../../../../test/node-problems';
import { expectClose } from '../../../../test/numeric';
import { buildGraph, edgesOf } from '../../../data/graph';
import { bvgae } from '.';
import { addedEdges, filledGraph } from './filled-graph';
import { check } from './fit';

testLinkMethod('bvgae', { brief: { epochs: 8, iterations: 50 }, learns: { epochs: 300 } });

test('only the unobserved entries are taken from the inferred graph', () => {
  const observed = graphOf([
    [0, 10, 0, 0],
    [0, 0, 30, 0],
    [0, 0, 0, 0],
    [0, 0, 0, 0],
  ]);
  const inferred = graphOf([
    [0, 0.9, 0.2, 0],
    [0, 0, 0, 0],
    [0, 0, 0, 0.4],
    [0, 0, 0, 0],
  ]);
  expect(edgesOf(filledGraph(observed, addedEdges(observed, inferred), 2))).toEqual({
    source: [0, 0, 1, 2],
    target: [1, 2, 2, 3],
    weight: [0.5, 0.4, 1.5, 0.8],
  });
});

test.each([true, false])(
  'variational %s: it is the plain auto-encoder when the inferred edges weigh nothing, and only then',
  async (variational) => {
    const scores = async (id, more = {}) =>
      (
        await fitOn(id, smallLinks(), float32, { settings: { variational, epochs: 30, ...more } })
      ).predictions.rows.map((row) => row[2]);
    const plain = await scores('vgae');
    expectClose(await scores('bvgae', { trust: 0 }), plain, 1e-5);
    expect(Math.max(...(await scores('bvgae')).map((p, pair) => Math.abs(p - plain[pair])))).toBeGreaterThan(
      0.01,
    );
  },
);

test('a graph too large to search is refused at once', () => {
  const { graph } = buildGraph(60_000, { source: [0], target: [1] });
  expect(() => check({ graph }, bvgae.settings.parse({}))).toThrow(/at most 50,000 nodes.*sig-vae/);
});
