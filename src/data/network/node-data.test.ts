import fc from 'fast-check';
import { gzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { readNetworkFiles } from '../../../test/own-files';
import { catalogEntry } from '../catalog';
import { writeCsv } from '../csv';
import { buildGraph, edgeCount, neighboursOf } from '../graph';
import { momentsOf } from '../statistics';
import { readNodeData } from './node-data';

const EDGES = 'source,target,weight\nZürich,007,1.5\n007,Œuf,2\n';
const NODES = 'id,price,area\nZürich,1234.5,3\n007,,4\nŒuf,-2.25,5\n';

const read = (edges, nodes, readings = {}) => readNetworkFiles({ edges, nodes }, 'price', readings);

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
    ['row numbers from R', eachLine((line, i) => `"${i || ''}",${line}`)],
    ['row names from R, with no name above them', eachLine((line, i) => (i ? `${i},${line}` : line))],
    ['a header behind a comment mark', (text) => `# ${text}`],
    ['a footnote', (text) => `${text}\nSource: our survey\n`],
    ['gzip', (text) => gzipSync(Buffer.from(text))],
    [
      'a zip from a Mac',
      (text) => zipSync({ 'a/data.csv': Buffer.from(text), '__MACOSX/a/._data.csv': Buffer.of(0, 5) }),
    ],
    ...['node1,node2', 'u,v', 'src,dst', 'SOURCE_ID,TARGET_ID'].map((ends) => [
      `ends called ${ends}`,
      (text) => text.replace('source,target', ends),
    ]),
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
  ])('%s', async (_, resave) => expectClean(await read(resave(EDGES), resave(NODES))));
});

test.each([
  [EDGES, NODES.replace('-2.25', 'ten'), 'n.csv, line 4, column "price": "ten" is not a finite number'],
  [EDGES, NODES.replace('-2.25', '1e999'), 'n.csv, line 4, column "price": "1e999" is not a finite number'],
  [
    EDGES,
    `${NODES}Œuf,1,5\n`,
    'n.csv, line 5, column "price": the id "Œuf" has two values: "1" here, and "-2.25" on line 4',
  ],
  [EDGES, NODES.slice(0, -6), 'n.csv, line 4: the file is cut short; it ends after 2 of 3 cells'],
  [EDGES, 'id,price\nZürich,\n007,NA\n', 'n.csv, column "price": nothing is observed'],
  [EDGES, `${NODES}x,1,1,1\n`, 'n.csv, line 5: 4 cells, where the table has 3 columns'],
  [EDGES, `${NODES}"x,1,1\n`, 'n.csv, line 5: a quotation mark is not closed'],
  [EDGES, NODES.replace('price', 'cost'), 'n.csv: there is no column "price"; it has "id", "cost", "area"'],
  [EDGES, '\n', 'n.csv: the file is empty'],
  [
    EDGES,
    Uint8Array.of(80, 75, 3, 4, 0, 0, 9, 9, 9, 9, 9, 9),
    'n.csv: the archive or workbook is cut short or damaged',
  ],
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
])('a bad file is refused with its name, the place and the cause (%#)', async (edges, nodes, message) => {
  await expect(read(edges, nodes)).rejects.toThrow(message);
});

test('self-loops and repeated edges leave the same graph', async () => {
  const data = await read(`${EDGES}007,007,9\n007,Zürich,1.5\nŒuf,007,1\nŒuf,007,3\n`, NODES);
  expectClean(data);
  expect(data.warnings).toEqual([
    expect.stringContaining('1 self-loop'),
    expect.stringContaining('1 pair listed with different weights'),
  ]);
});

test.each([
  ['a separator', { edges: EDGES.replaceAll(',', '|') }, { edges: { separator: 'bar' } }],
  ['a missing marker', { nodes: NODES.replace(',,', ',-999,') }, { nodes: { missing: '-999' } }],
  ['zero for missing', { nodes: NODES.replace(',,', ',0,') }, { nodes: { missing: '0' } }],
  ['absolute weights', { edges: EDGES.replace(',2', ',-2') }, { edges: { negative: 'absolute' } }],
  ['a threshold', { edges: `${EDGES}Œuf,Zürich,0.1\n` }, { edges: { threshold: 1 } }],
  [
    'the ends and the weight',
    { edges: 'km,here,there,trips\n9,Zürich,007,1.5\n9,007,Œuf,2\n' },
    { edges: { ends: 'here,there', weight: 'trips' } },
  ],
])('the user may set %s', async (_, { edges = EDGES, nodes = NODES }, readings) =>
  expectClean(await read(edges, nodes, readings)),
);

test.each([
  ['named both ways', ',Zürich,007,Œuf\nZürich,0,1.5,0\n007,1.5,0,2\nŒuf,0,2,0\n'],
  ['with its columns in another order', ',Œuf,Zürich,007\nZürich,0,0,1.5\n007,2,1.5,0\nŒuf,0,0,2\n'],
  ['named only above', 'Zürich,007,Œuf\n0,1.5,0\n1.5,0,2\n0,2,0\n'],
  ['without names, with ones on its diagonal', '1 1.5 0\n1.5 1 2\n0 2 1\n'],
])('an adjacency matrix %s gives the clean result', async (_, matrix) =>
  expectClean(await read(matrix, NODES)),
);

test('ids are labels: gaps, isolated nodes and nodes known only from the edges are all kept', async () => {
  const { ids, graph, target, warnings } = await read('0,8369\n8369,6\n', 'id,price\n8369,1\n0,2\n3905,3\n');
  expect(ids).toEqual(['8369', '0', '3905', '6']);
  expect(ids.map((_, node) => [...neighboursOf(graph, node)])).toEqual([[1, 3], [0], [], [0]]);
  expect(target.values[3]).toBeNaN();
  expect(warnings).toEqual(
    expect.arrayContaining([expect.stringContaining('"6"'), expect.stringContaining('1 isolated node')]),
  );
});

async function expectIdsBack(ids) {
  const edges = writeCsv({
    header: ['source', 'target'],
    rows: ids.slice(1).map((other) => [ids[0], other]),
  });
  const data = await read(edges, writeCsv({ header: ['id', 'price'], rows: ids.map((one, i) => [one, i]) }));
  expect([data.ids, edgeCount(data.graph)]).toEqual([ids, ids.length - 1]);
}

test('ids stay text', () =>
  expectIdsBack([
    '01002',
    '1002',
    '123456789012345678',
    '123456789012345679',
    'NA',
    'null',
    '__proto__',
    '1e5',
    '=A1',
    '#tag',
  ]));

test('any ids survive writing and reading', () => {
  const id = fc.stringMatching(/^[a-zé0-9"'<,;=@][a-zé0-9 "'<,;\n]{0,6}[a-z0-9]$/);
  return fc.assert(fc.asyncProperty(fc.uniqueArray(id, { minLength: 2 }), expectIdsBack), { numRuns: 300 });
});

describe('without edges, positions join the nodes', () => {
  const neighbours = ({ graph, ids }) => ids.map((_, node) => [...neighboursOf(graph, node)].join(''));
  const points = 'id,x,y,price\na,0,0,1\nb,10,0,2\nc,5,1,3\nd,5,-2,\n';

  test('the Delaunay triangulation of a flat kite has its short diagonal', async () => {
    expect(neighbours(await read(undefined, points))).toEqual(['23', '23', '013', '012']);
  });

  test('or each point is joined to its nearest', async () => {
    expect(neighbours(await read(undefined, points, { nodes: { neighbours: '1' } }))).toEqual([
      '2',
      '2',
      '013',
      '2',
    ]);
  });

  test('regions are joined if they touch, or only if they share a border', async () => {
    const features = [
      [0, 0],
      [1, 0],
      [1, 1],
      [5, 5],
    ].map(([x, y], i) => ({
      type: 'Feature',
      properties: { id: `r${i}`, price: i },
      geometry: {
        type: 'Polygon',
        coordinates: [
          [
            [x, y],
            [x + 1, y],
            [x + 1, y + 1],
            [x, y + 1],
            [x, y],
          ],
        ],
      },
    }));
    const map = JSON.stringify({ type: 'FeatureCollection', features });
    expect(neighbours(await read(map))).toEqual(['12', '02', '01', '']);
    expect(neighbours(await read(map, undefined, { edges: { neighbours: 'border' } }))).toEqual([
      '1',
      '02',
      '1',
      '',
    ]);
  });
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

test('the county map has 3,105 counties and 8,703 borders', async () => {
  const { graph, target } = await readNodeData({
    ...(await catalogEntry('us-unemployment').load()),
    logs: [],
  });
  expect([graph.size, edgeCount(graph)]).toEqual([3105, 8703]);
  expect(momentsOf(target.values)).toMatchObject({
    mean: expect.closeTo(0.0875, 4),
    sd: expect.closeTo(0.0329, 4),
  });
});
