import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { catalogEntry } from './catalog';
import { writeCsv } from './csv';
import { buildGraph, edgeCount, neighboursOf } from './graph';
import { edgeListScore } from './guess-role';
import { readNodeData } from './node-data';
import { assertReadableSize, textFile } from './source-file';
import { momentsOf } from './statistics';

const EDGES = 'source,target,weight\nZürich,007,1.5\n007,Œuf,2\n';
const NODES = 'id,price,area\nZürich,1234.5,3\n007,,4\nŒuf,-2.25,5\n';

const fileOf = (name, content) =>
  typeof content === 'string' ? textFile(name, content) : { name, bytes: content };
const read = (edges, nodes, target = 'price') =>
  readNodeData({ edges: fileOf('e.csv', edges), nodes: fileOf('n.csv', nodes) }, target);

function expectClean({ ids, target, features, graph }) {
  expect(ids).toEqual(['Zürich', '007', 'Œuf']);
  expect([...target.values]).toEqual([1234.5, NaN, -2.25]);
  expect(features.map(({ values }) => [...values])).toEqual([[3, 4, 5]]);
  expect([[...graph.neighbour], [...graph.weight]]).toEqual([
    [1, 0, 2, 1],
    [1.5, 1.5, 2, 2],
  ]);
}

describe('however a file was saved, it gives the clean result', () => {
  const eachLine = (change) => (text) => text.trim().split('\n').map(change).join('\n');
  test.each([
    ['as it is', (text) => text],
    ['a byte-order mark', (text) => `\ufeff${text}`],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16 without a mark', (text) => Buffer.from(text, 'utf16le').swap16()],
    ['Windows-1252', (text) => Buffer.from(text.replaceAll('Œ', '\x8c'), 'latin1')],
    ['Windows line endings', (text) => text.replaceAll('\n', '\r\n')],
    ['old Mac line endings', (text) => text.replaceAll('\n', '\r')],
    ['tabs', (text) => text.replaceAll(',', '\t')],
    ['aligned spaces', (text) => text.replace(',,', ',NA,').replaceAll(',', '   ')],
    [
      'semicolons and decimal commas',
      (text) => text.replaceAll(',', ';').replaceAll('.', ',').replace('1234', '1.234'),
    ],
    ['a declared separator', (text) => `sep=;\n${text.replaceAll(',', ';')}`],
    ['thousands separators', (text) => text.replace('1234.5', '"1,234.5"')],
    [
      'quotes and stray spaces',
      eachLine((line) =>
        line
          .split(',')
          .map((cell) => ` "${cell}"`)
          .join(','),
      ),
    ],
    ['a title, comments and empty rows', (text) => `My survey,,\n\n# by us, in May\n${text},,\n\n`],
    ['row numbers from pandas', eachLine((line, i) => `${i === 0 ? '' : i - 1},${line}`)],
    ['trailing commas', eachLine((line) => `${line},,`)],
    [
      'other header words and cases',
      (text) => text.replace('source,target,weight', 'From,To,Weight').replace('id,price', 'ID,PRICE'),
    ],
    ['columns in another order', eachLine((line) => line.split(',').toReversed().join(','))],
    ['an edge list without a header', (text) => text.replace('source,target,weight\n', '')],
    ...['NA', 'NaN', 'null', '#N/A'].map((marker) => [
      `${marker} for a gap`,
      (text) => text.replace(',,', `,${marker},`),
    ]),
  ])('%s', (_, resave) => expectClean(read(resave(EDGES), resave(NODES))));
});

test.each([
  [EDGES, NODES.replace('-2.25', 'ten'), 'n.csv, line 4, column "price": "ten" is not a finite number'],
  [EDGES, NODES.replace('-2.25', '1e999'), 'n.csv, line 4, column "price": "1e999" is not a finite number'],
  [EDGES, `${NODES}007,1,1\n`, 'n.csv, line 5, column "id": the id "007" is also on line 3'],
  [EDGES, `${NODES}x,1,1,1\n`, 'n.csv, line 5: 4 cells, where the table has 3 columns'],
  [EDGES, `${NODES}"x,1,1\n`, 'n.csv, line 5: a quotation mark is not closed'],
  [EDGES, NODES.replace('price', 'cost'), 'n.csv: there is no column "price"; it has "id", "cost", "area"'],
  [EDGES, '\n', 'n.csv: the file is empty'],
  [EDGES, Uint8Array.of(80, 75, 3, 4, 0, 0, 9, 9, 9, 9, 9, 9), 'n.csv: this is not a text file'],
  [
    EDGES.replace(',2', ',-2'),
    NODES,
    'e.csv, line 3, column "weight": the edge "007" – "Œuf" has the negative weight -2; use absolute values',
  ],
  [
    EDGES.replace('007,Œuf', '007,'),
    NODES,
    'e.csv, line 3, column "target": the edge has no node at this end',
  ],
  ['source,target\n1,2\n', NODES, 'e.csv, line 2: neither "1" nor any other node is an id in n.csv'],
  ['target,weight\n007,2\n', NODES, 'e.csv, line 2: an edge list needs two columns'],
  [
    EDGES,
    Buffer.concat([Buffer.from(NODES), Buffer.of(0xff)]),
    'n.csv, line 5: a byte here is not valid UTF-8',
  ],
  ['source,target\n', NODES, 'e.csv: there are no rows under the header on line 1'],
])('a bad file is refused with its name, the place and the cause (%#)', (edges, nodes, message) => {
  expect(() => read(edges, nodes)).toThrow(message);
});

test('a file past the limit is refused by its size alone', () => {
  expect(() => assertReadableSize('big.csv', 300 * 2 ** 20)).toThrow(
    'big.csv: the file has 300 MiB, and the limit is 256 MiB',
  );
});

test('self-loops and repeated edges leave the same graph', () => {
  const data = read(`${EDGES}007,007,9\n007,Zürich,1.5\nŒuf,007,1\nŒuf,007,3\n`, NODES);
  expectClean(data);
  expect(data.warnings).toEqual([
    expect.stringContaining('1 self-loop'),
    expect.stringContaining('1 pair listed with different weights'),
  ]);
});

test('ids are labels: gaps, isolated nodes and nodes known only from the edges are all kept', () => {
  const { ids, graph, target, warnings } = read('0,8369\n8369,6\n', 'id,price\n8369,1\n0,2\n3905,3\n');
  expect(ids).toEqual(['8369', '0', '3905', '6']);
  expect(ids.map((_, node) => [...neighboursOf(graph, node)])).toEqual([[1, 3], [0], [], [0]]);
  expect(target.values[3]).toBeNaN();
  expect(warnings).toEqual([expect.stringContaining('"6"')]);
});

test('any ids survive writing and reading', () => {
  const id = fc.stringMatching(/^[a-zé0-9"'<,;][a-zé0-9 "'<,;\n]{0,6}[a-z0-9]$/);
  fc.assert(
    fc.property(fc.uniqueArray(id, { minLength: 2 }), (ids) => {
      const edges = writeCsv({
        header: ['source', 'target'],
        rows: ids.slice(1).map((other) => [ids[0], other]),
      });
      const data = read(edges, writeCsv({ header: ['id', 'price'], rows: ids.map((one, i) => [one, i]) }));
      expect([data.ids, edgeCount(data.graph)]).toEqual([ids, ids.length - 1]);
    }),
    { numRuns: 300 },
  );
});

test('a built graph is the symmetric matrix of its distinct pairs', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(5), fc.nat(5)), { maxLength: 30 }), (pairs) => {
      const { graph } = buildGraph(6, { source: pairs.map(([a]) => a), target: pairs.map(([, b]) => b) });
      const nodes = [0, 1, 2, 3, 4, 5];
      const isJoined = (i, j) => i !== j && pairs.some((pair) => pair.includes(i) && pair.includes(j));
      expect(nodes.map((i) => [...neighboursOf(graph, i)])).toEqual(
        nodes.map((i) => nodes.filter((j) => isJoined(i, j))),
      );
    }),
  );
});

test('CSV output disarms formulas and leaves other text alone', () => {
  expect(
    writeCsv({
      header: ['id', 'x'],
      rows: [
        ['=SUM(A1)', -1],
        ['-5', NaN],
        ['@ada', 2],
      ],
    }),
  ).toBe('id,x\n"\'=SUM(A1)",-1\n-5,\n@ada,2\n');
});

test.each(['=1+1', '=A1', '+1+1', '-2*3', '@SUM(A1)'])('the text %s is not written as a formula', (text) => {
  expect(writeCsv({ header: ['id'], rows: [[text]] })).toBe(`id\n"'${text}"\n`);
});

test('an edge list is told from a table of nodes, with or without headers', () => {
  const scores = [EDGES, '1,2\n1,3\n2,3\n', NODES, 'a,0.5\nb,0.7\n'].map((text) =>
    edgeListScore(textFile('file.csv', text)),
  );
  expect(scores.map(Math.sign)).toEqual([1, 1, -1, -1]);
});

test('the county map has 3,105 counties and 8,703 borders', async () => {
  const { graph, target } = readNodeData((await catalogEntry('us-unemployment').load()).files);
  expect([graph.size, edgeCount(graph)]).toEqual([3105, 8703]);
  expect(momentsOf(target.values)).toMatchObject({
    mean: expect.closeTo(0.0875, 4),
    sd: expect.closeTo(0.0329, 4),
  });
});
