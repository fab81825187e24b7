import fc from 'fast-check';
import { expect, test } from 'vitest';
import { catalogData } from '../../../scripts/reproduce/catalog-data';
import { hasPaperData } from '../../../test/node-problems';
import { expectClose, randomValues } from '../../../test/numeric';
import { fileOf } from '../../../test/own-files';
import { viewsFrom } from '../../../test/relation-methods';
import { edgesOf } from '../../data/graph';
import { pairedViews } from '../../methods/relations/paired';
import { relations } from '.';
import { accuraciesAbove } from './accuracy';

const FIRST = 'sample,a,b,c\ns1,1,5,2\ns2,2,3,9\ns3,3,8,4\ns4,6,1,7\n';
const SECOND = 'sample,x,y\ns1,0.5,2\ns2,0.1,4\ns3,0.9,1\ns4,0.3,8\n';
const read = async (contents) =>
  (
    await viewsFrom(
      Object.fromEntries(
        Object.entries({ view1: FIRST, view2: SECOND, ...contents }).map(([role, text]) => [
          role,
          fileOf(`${role}.csv`, text),
        ]),
      ),
    )
  ).data;

test.each([
  ['no names', 'x,y\n0.5,2\n0.1,4\n0.9,1\n0.3,8\n'],
  ['another order', 'Patient ID,x,y\ns4,0.3,8\ns1,0.5,2\ns3,0.9,1\ns2,0.1,4\n'],
  ['an unnamed first column', ',x,y\ns2,0.1,4\ns1,0.5,2\ns3,0.9,1\ns4,0.3,8\n'],
  ['row numbers from pandas', ',x,y\n0,0.5,2\n1,0.1,4\n2,0.9,1\n3,0.3,8\n'],
  [
    'row numbers before the names',
    '"","who","x","y"\n"1","s2",0.1,4\n"2","s1",0.5,2\n"3","s3",0.9,1\n"4","s4",0.3,8\n',
  ],
  ['decimal commas and other units', 'id;x;y\ns1;5,5;2000\ns2;5,1;4000\ns3;5,9;1000\ns4;5,3;8000\n'],
  [
    'a further sample and a column of text',
    'sample,x,site,y\ns0,7,gut,7\ns1,0.5,gut,2\ns2,0.1,lung,4\ns3,0.9,gut,1\ns4,0.3,gut,8\n',
  ],
])('a view with %s pairs up as the plain one does', async (_, view2) => {
  const [first, second] = pairedViews(await read({ view2 }));
  expect([first.features, second.features]).toEqual([
    ['a', 'b', 'c'],
    ['x', 'y'],
  ]);
  expectClose(
    first.values.subarray(0, 4),
    [-2, -1, 0, 3].map((value) => value / Math.sqrt(3.5)),
    1e-9,
  );
  expectClose(
    second.values.subarray(0, 4),
    [0.05, -0.35, 0.45, -0.15].map((value) => value / Math.sqrt(0.0875)),
    1e-9,
  );
});

test('samples with numbers for names are matched by them', async () => {
  const { shared, views } = await read({
    view1: 'subject,a\n17,1\n4,2\n230,3\n9,5\n',
    view2: 'subject,x\n4,1\n9,2\n17,3\n230,5\n',
  });
  expect([views[0].features, [...shared.target]]).toEqual([['a'], [2, 0, 3, 1]]);
});

test('a graph goes to the view that it names, without the features that were not measured', async () => {
  const { views, warnings } = await read({ edges1: 'source,target\ny,x\nx,w\n', edges2: 'a c\n' });
  expect(views.map(({ graph }) => edgesOf(graph))).toMatchObject([
    { source: [0], target: [2] },
    { source: [0], target: [1] },
  ]);
  expect(warnings).toEqual(['edges1.csv: the edges of 1 name that view2.csv lacks are dropped: "w".']);
});

test('a known link may stand either way round, and counts once', async () => {
  const { links } = await read({ links: 'source,target\nc,y\ny,c\nx,b\n' });
  expect([[...links.source], [...links.target]]).toEqual([
    [2, 1],
    [1, 0],
  ]);
});

test.each([
  [
    { view2: SECOND.replace('s3', 's1') },
    'view2.csv, line 4, column "sample": the sample "s1" is on line 2 too',
  ],
  [{ view2: SECOND.replace('0.9', 'high') }, 'view2.csv, line 4, column "x": "high" is not a finite number'],
  [{ view2: SECOND.replace(',y', ',x') }, 'view2.csv: two columns are called "x"'],
  [{ view2: 'x,y\n1.5,2\n3,4\n' }, 'view2.csv: it has 2 samples, and at least 4 are needed'],
  [{ edges1: 'source,target\np,q\n' }, 'it names no feature of view1.csv; it has "p", "q"'],
  [
    { links: 'source,target\na,x\nb,q\n' },
    'links.csv, line 3, column "target": "q" is not a feature of view2.csv',
  ],
])('refuses %j', async (contents, message) => {
  await expect(read(contents)).rejects.toThrow(message);
});

test('too many pairs of features are refused', async () => {
  const wide = [0, 1, 2, 3, 4]
    .map((row) => Array.from({ length: 1500 }, (_, j) => (row ? row * j + 0.5 : `f${j}`)))
    .join('\n');
  await expect(read({ view1: wide, view2: wide })).rejects.toThrow(
    'more than the limit of 2,000,000 pairs of features',
  );
});

test('the protocols disturb only the second view, and dropping keeps the right pairs', async () => {
  const table = (name) => [name, ...Array.from({ length: 20 }, (_, i) => i * i + 0.5)].join('\n');
  const data = await read({ view1: table('a'), view2: table('x') });
  const under = (protocol) =>
    pairedViews(relations.split(data, { split: { share: 0 }, seed: 1, protocol })).map(
      ({ values }) => values,
    );
  const [usual, reversed, shuffled, dropped] = ['usual', 'reversed', 'shuffled', 'dropped'].map(under);
  expectClose(reversed[1], usual[0].toReversed(), 1e-12);
  expect(shuffled[1]).not.toEqual(usual[0]);
  expectClose(shuffled[1].toSorted(), usual[0], 1e-12);
  expect(dropped[0]).toHaveLength(18);
  expectClose(dropped[1], dropped[0], 1e-12);
});

test('the accuracies are those of trying every threshold', () => {
  const rivals = { source: Uint32Array.of(0, 0, 1), target: Uint32Array.of(2, 3, 3) };
  const links = { source: Uint32Array.of(0, 0, 1), target: Uint32Array.of(1, 4, 4) };
  fc.assert(
    fc.property(fc.nat(999), fc.constantFrom(0.5, 0.8, 0.97), (seed, level) => {
      const score = Float64Array.from(randomValues(40, seed), (value) => Math.round(8 * value));
      const at = (threshold) => {
        const on = (i, j) => Number(score[i * 10 + j] >= threshold);
        const over = (count, term) =>
          Array.from({ length: count }, (_, k) => term(k)).reduce((a, b) => a + b) / count;
        return {
          positive: over(3, (k) => on(links.source[k], links.target[k])),
          negative:
            1 -
            over(
              30,
              (k) =>
                on(rivals.source[k % 3], Math.floor(k / 3)) * on(rivals.target[k % 3], Math.floor(k / 3)),
            ),
          chance: over(20, (k) => on(0, k)),
        };
      };
      const lowest = [...score.toSorted(), Infinity].map(at).find(({ negative }) => negative > level + 1e-12);
      expect(accuraciesAbove(score, 10, links, rivals)(level)).toEqual(lowest);
    }),
    { seed: 1 },
  );
});

test.runIf(hasPaperData)('the cystic-fibrosis study has its published size', async () => {
  const { data } = await catalogData(relations, 'cystic-fibrosis');
  expect(relations.describe(data)).toBe(
    '138 features of 172 samples with 424 edges, and 462 features of 172 samples with 1,176 edges; 172 paired samples; 159 known links',
  );
  expect(data.rivals.source).toHaveLength(4 * 33);
});
