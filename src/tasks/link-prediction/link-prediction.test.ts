import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { randomAdjacency } from '../../../test/graphs';
import { linkData, linkGraph, smallLinks } from '../../../test/link-methods';
import { graphOf, hasPaperData } from '../../../test/node-problems';
import { fileOf, fixture } from '../../../test/own-files';
import { buildGraph, edgeCount, edgesOf } from '../../data/graph';
import { HostRandom } from '../../engine';
import { readData } from '../../notebook/load-data';
import { linkPrediction } from '.';
import { assess, rejectionCurve } from './assess';
import { adamicAdarIndex, pairsSharingNeighbours } from './neighbours';
import { drawNonLinks } from './pairs';
import { splitLinks } from './split';

const listed = ({ source, target }) => Array.from(source, (i, pair) => [i, target[pair]]);
const keysOf = (pairs) => listed(pairs).map(([i, j]) => `${Math.min(i, j)} ${Math.max(i, j)}`);

describe('the split', () => {
  test('its sets of unordered pairs are disjoint, on sparse and on dense graphs', () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 4, max: 25 }),
        fc.nat(999),
        fc.constantFrom(0.1, 0.5, 0.95),
        fc.constantFrom(0.1, 0.4, 0.99),
        fc.constantFrom('usual', '85/5/10'),
        (size, seed, density, share, protocol) => {
          const data = linkData(randomAdjacency(size, seed, density));
          const { training, heldOut, validation, warnings } = splitLinks(data, {
            split: { share },
            seed,
            protocol,
          });
          const edges = [edgesOf(training), heldOut.links, ...(validation ? [validation.links] : [])].flatMap(
            keysOf,
          );
          expect(edges.toSorted()).toEqual(keysOf(edgesOf(data.graph)).toSorted());
          expect(edgeCount(training)).toBeGreaterThan(0);
          const others = keysOf(heldOut.nonLinks);
          expect(new Set([...edges, ...others]).size).toBe(edges.length + others.length);
          expect(others.filter((key) => validation && keysOf(validation.nonLinks).includes(key))).toEqual([]);
          expect(warnings.length > 0).toBe(others.length < heldOut.links.source.length);
        },
      ),
      { seed: 1, numRuns: 200 },
    );
  });

  test('a method’s problem, with its validation pairs, is the same whichever edges are held out', () => {
    const [first, second] = [smallLinks(), smallLinks({ hidden: [1, 2, 50, 51] })].map(({ data, split }) =>
      linkPrediction.problem(data, splitLinks(data, { split, seed: 3, protocol: '85/5/10' })),
    );
    expect(first.validation.nonLinks.source.length).toBeGreaterThan(0);
    expect(second).toEqual(first);
  });

  test.each([3, 30])('non-links are drawn evenly, %i at a time', (count) => {
    const adjacency = randomAdjacency(11, 2, 0.05);
    const [graph, random, tally] = [graphOf(adjacency), new HostRandom(1), new Map()];
    const free = 55 - edgeCount(graph);
    for (let draw = 0; draw < (400 * free) / count; draw++)
      for (const key of keysOf(drawNonLinks(graph, count, random))) tally.set(key, (tally.get(key) ?? 0) + 1);
    expect(tally.size).toBe(free);
    for (const times of tally.values()) expect(Math.abs(times - 400)).toBeLessThan(80);
  });
});

test('the search by common neighbours agrees with A diag(1 / log degree) A', () => {
  const adjacency = randomAdjacency(30, 4, 0.15).map((row) => row.map(Math.sign));
  const degrees = adjacency.map((row) => row.reduce((a, b) => a + b));
  const dense = (i, j) =>
    degrees.reduce(
      (total, degree, k) => total + (adjacency[i][k] && adjacency[k][j] ? 1 / Math.log(degree) : 0),
      0,
    );
  const best = adjacency
    .flatMap((row, i) => row.flatMap((edge, j) => (j > i && !edge ? [dense(i, j)] : [])))
    .toSorted((a, b) => b - a);
  const graph = graphOf(adjacency);
  const found = listed(pairsSharingNeighbours(graph, 20));
  expect(found).toHaveLength(20);
  found.forEach(([i, j], rank) => {
    expect(dense(i, j)).toBeCloseTo(best[rank], 10);
    expect(adamicAdarIndex(graph, i, j)).toBeCloseTo(best[rank], 10);
  });
});

test('the rejection curve: the sure half is ranked perfectly, and the doubtful half backwards', () => {
  const of = (...quarters) => Float64Array.from(quarters.flatMap((value) => Array(10).fill(value)));
  const scores = { p: of(0, 0, 0, 0), score: of(4, 2, 1, 3), doubt: of(0, 1, 0, 1) };
  expect(rejectionCurve(scores, 20)).toEqual({ x: [0.5, 1], y: [1, 0.75] });
});

const bySum = {
  async score({ source, target }) {
    const score = Float64Array.from(source, (i, pair) => i + target[pair]);
    return { score, p: score.map((sum) => sum / 1e4) };
  },
};

test('a large graph’s candidates are new, distinct and in order, and their shortlist is owned up to', async () => {
  const nodes = Array.from({ length: 2000 }, (_, i) => i);
  const data = {
    ...linkData([[0]]),
    ids: nodes.map(String),
    graph: buildGraph(2000, { source: nodes.slice(1), target: nodes }).graph,
  };
  const { predictions, warnings } = await assess(
    data,
    splitLinks(data, { split: { share: 0 }, seed: 0 }),
    bySum,
    'full',
  );
  expect(predictions.rows).toEqual(
    nodes.slice(0, 1000).map((k) => [`${1997 - k}`, `${1999 - k}`, (3996 - 2 * k) / 1e4]),
  );
  expect(warnings).toEqual([expect.stringContaining('the 1,998 pairs with the most neighbours in common')]);
});

describe('reading', () => {
  const EDGES = 'source,target\n007,b\nb,c\nc,d\n';
  const read = (contents) =>
    readData(linkPrediction, {
      files: Object.fromEntries(
        Object.entries(contents).map(([role, content]) => [role, fileOf(`${role}.csv`, content)]),
      ),
      target: [],
      controls: [],
      seed: 0,
      logs: [],
    });
  const answered = async (pairs) => {
    const data = await read({ edges: EDGES, pairs });
    const { predictions } = await assess(
      data,
      splitLinks(data, { split: { share: 0 }, seed: 0 }),
      bySum,
      'full',
    );
    return { rows: predictions.rows, warnings: data.warnings };
  };

  test.each([
    'source,target\nd,007\nb,d\nd,007\nb,c\n',
    'd 007\nb d\nd 007\nb c\n',
    'label;to;from\r\n1;007;d\r\n0;d;b\r\n1;007;d\r\n1;c;b\r\n',
  ])('pairs come back as they were asked, repeats and known edges too: %j', async (pairs) => {
    expect(await answered(pairs)).toEqual({
      rows: [
        ['d', '007', 3e-4],
        ['b', 'd', 4e-4],
        ['d', '007', 3e-4],
        ['b', 'c', 3e-4],
      ],
      warnings: [],
    });
  });

  test('an unknown node is named with its place, and a node is never linked to itself', async () => {
    const { rows, warnings } = await answered('source,target\nb,d\nc,7\nb,b\n');
    expect(rows.map((row) => row[2])).toEqual([4e-4, 6e-4, 0]);
    expect(warnings[0]).toContain('pairs.csv, line 3, column "target": "7" is not a node of the graph');
    expect(warnings[1]).toContain('"b" is paired with itself');
  });

  test('two spellings of one name get a warning', async () => {
    expect((await read({ edges: `${EDGES}B,d\n` })).warnings).toEqual([
      'edges.csv: ids are text, so "b" and "B" are different nodes.',
    ]);
  });

  test('pairs of another graph are refused', async () => {
    await expect(read({ edges: EDGES, pairs: 'source,target\nx,y\nb,z\n' })).rejects.toThrow(
      'pairs.csv, line 2, column "source": "x" is not a node of the graph, whose ids are like "007"',
    );
  });

  test('a table of nodes adds isolated nodes and features, and a layout is no feature', async () => {
    const { ids, features, coordinates } = await read({
      edges: EDGES,
      nodes: 'id,age,layout x,layout y\nb,31,0,1\nc,45,1,1\nd,28,2,0\n007,50,3,1\nz,19,4,4\n',
    });
    expect([ids, features.names, coordinates.length]).toEqual([['b', 'c', 'd', '007', 'z'], ['age'], 2]);
  });

  test.each(['both.graphml', 'both.xlsx', 'edges-sparse.mtx', 'edges-matrix.npy'])(
    '%s is enough alone',
    async (name) => {
      const [{ graph }, plain] = [
        await read({ edges: fixture(name) }),
        await read({ edges: fixture('edges.csv.gz') }),
      ];
      expect(edgeCount(graph)).toBe(edgeCount(plain.graph));
    },
  );
});

test.runIf(hasPaperData).each([
  ['usair', '332 nodes, 2,126 edges, 0 features'],
  ['ns', '1,589 nodes, 2,742 edges, 0 features'],
  ['yeast', '2,375 nodes, 11,693 edges, 0 features'],
  ['power', '4,941 nodes, 6,594 edges, 0 features'],
  ['celegans', '297 nodes, 2,148 edges, 0 features'],
  ['cora', '2,708 nodes, 5,278 edges'],
])('%s has its published size, and no class among its features', async (id, size) => {
  const { data } = await linkGraph(id);
  expect(linkPrediction.describe(data)).toContain(size);
  expect(data.features.names.filter((name) => !name.startsWith('words'))).toEqual([]);
});
