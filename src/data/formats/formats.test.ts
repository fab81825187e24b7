import fc from 'fast-check';
import { gzipSync, zipSync } from 'fflate';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { fileOf, fixture, readNetworkFiles, readSeriesFile } from '../../../test/own-files';
import { inspect } from '../../notebook/inspect/inspect';
import { writeCsv } from '../csv';
import { openSheet } from '../inputs';
import { assertReadableSize } from '../limits';
import { textAt, readTable } from '../table/table';
import { partsOf } from './open';
import { readPickle } from './pickle';
import { writeNpz } from './write-npz';
import { writeXlsx } from './write-xlsx';

const EDGES = 'source,target,weight\n0,1,1.5\n1,2,2\n2,3,0.25\n3,4,1\n0,4,3\n1,3,4\n';
const NODES = 'id,price\n0,1234.5\n1,\n2,-2.25\n3,7\n4,8.5\n';
const PRICES = [1234.5, NaN, -2.25, 7, 8.5];

const saved = (prefix) => readdirSync('test/fixtures/formats').filter((name) => name.startsWith(prefix));
const parquet = (columns) =>
  new Uint8Array(
    parquetWriteBuffer({ columnData: Object.entries(columns).map(([name, data]) => ({ name, data })) }),
  );

describe('what other programs save gives the clean result', async () => {
  const clean = await readNetworkFiles({ edges: EDGES, nodes: NODES }, 'price');
  const expectClean = ({ graph, target }) =>
    expect([graph, [...target.values]]).toEqual([clean.graph, PRICES]);

  test.each(saved('edges'))('%s', async (name) =>
    expectClean(await readNetworkFiles({ edges: fixture(name), nodes: NODES }, 'price')),
  );

  test.each(saved('both'))('%s alone', async (name) =>
    expectClean((await inspect({ files: [fileOf(name, fixture(name))] })).data),
  );

  test('two tables in one zip', async () => {
    const archive = zipSync({
      'b.csv': Buffer.from(NODES),
      'README.txt': Buffer.from('Hello'),
      'a.csv': Buffer.from(EDGES),
    });
    expectClean((await inspect({ files: [fileOf('data.zip', archive)] })).data);
  });

  test('Parquet', async () => {
    const nodes = parquet({ id: [0n, 1n, 2n, 3n, 4n], price: PRICES.with(1, null) });
    expectClean(await readNetworkFiles({ edges: EDGES, nodes }, 'price'));
  });

  test.each(saved('series'))('%s', async (name) => {
    const { series } = await readSeriesFile(fixture(name));
    expect(series.targets.map(({ values }) => [...values])).toEqual([PRICES]);
    expect([...series.values]).toEqual(PRICES.map((_, i) => Date.UTC(2024, 2, 30, 22 + i) / 86_400_000));
  });
});

describe('written and read again, a table is the same', () => {
  const id = fc.oneof(
    fc.stringMatching(/^[=+@a-zé0][a-z0-9 ",;]{0,5}[a-z0-9]$/),
    fc.constant('123456789012345678'),
  );
  const row = fc.tuple(
    id,
    fc.double({ noNaN: true, min: -1e15, max: 1e15 }).map((value) => value + 0),
  );
  const header = ['id', 'value'];
  const column = (rows, j) => rows.map((cells) => cells[j]);
  test.each(
    Object.entries({
      CSV: (rows) => writeCsv({ header, rows }),
      xlsx: (rows) => writeXlsx({ header, rows }),
      JSON: (rows) => JSON.stringify(rows.map(([name, value]) => ({ id: name, value }))),
      Parquet: (rows) => parquet({ id: column(rows, 0), value: column(rows, 1) }),
      npz: (rows) =>
        writeNpz({
          id: column(rows, 0),
          value: { shape: [rows.length], values: [Float64Array.from(column(rows, 1))] },
        }),
    }),
  )('in %s', (_, write) =>
    fc.assert(
      fc.asyncProperty(fc.array(row, { minLength: 3 }), async (rows) => {
        const table = readTable(
          await openSheet({ files: { nodes: fileOf('t', await write(rows)) }, logs: [] }, 'nodes'),
        );
        const back = Array.from(table.records, (__, i) => [textAt(table, i, 0), Number(textAt(table, i, 1))]);
        expect([table.header, back]).toEqual([header, rows]);
      }),
      { numRuns: 40 },
    ),
  );
});

test('CSV output disarms formulas, and leaves numbers alone', () => {
  const rows = [
    ['=SUM(A1)', -1],
    ['-5', NaN],
    ['@ada', 2],
    ['+1+1', 3],
    ['-2*3', -4e-9],
  ];
  expect(writeCsv({ header: ['id', 'x'], rows })).toBe(
    `id,x\n"'=SUM(A1)",-1\n-5,\n"'@ada",2\n"'+1+1",3\n"'-2*3",-4e-9\n`,
  );
});

describe('refusals', () => {
  const refusalOf = async (content) => (await inspect({ files: [fileOf('f', content)] })).refusal?.message;

  test.each([
    'both.npz',
    'both.xlsx',
    'both-v4.mat',
    'both-v5.mat',
    'both-v7.mat',
    'both.graphml',
    'both.gexf',
    'both.json',
    'edges.csv.gz',
    'edges-rows.npy',
    'edges-sparse.mtx',
  ])('%s, cut short, says so', async (name) =>
    expect(await refusalOf(fixture(name).slice(0, -30))).toMatch(/^f.*cut short/),
  );

  test('a file past the limit is refused by its size alone', () => {
    expect(() => assertReadableSize('big.csv', 600 * 2 ** 20)).toThrow(
      'big.csv: the file has 600 MiB, and the limit is 512 MiB',
    );
  });

  test('unpacking stops at the limit', async () => {
    const unpacking = { depth: 0, bytesLeft: { count: 1000 } };
    await expect(partsOf(fileOf('f', gzipSync(new Uint8Array(1e6))), unpacking)).rejects.toThrow(
      /f: it unpacks to .* limit is 512 MiB/,
    );
  });

  const claimingZip = Buffer.from(zipSync({ 'a.csv': Buffer.from(NODES) }));
  claimingZip.writeUInt32LE(2 ** 31, claimingZip.lastIndexOf('PK\x01\x02') + 24);
  test.each([
    [claimingZip, 'f: it unpacks to 2048 MiB or more'],
    [
      [1, 2, 3, 4].reduce((bytes) => gzipSync(bytes), Buffer.from(NODES)),
      'more than the limit of 3 archives inside one another',
    ],
    ['['.repeat(1e5), 'more than the limit of 64'],
    [`<graphml>${'<a>'.repeat(1e5)}`, 'more than the limit of 64'],
    [
      '%%MatrixMarket matrix coordinate real general\n9999999999 9999999999 1\n1 2 1\n',
      'more than the limit of 16,000,000',
    ],
    [`${'1,'.repeat(2e5)}\n`, 'more than the limit of 100,000 columns'],
    [Buffer.from('MATLAB 7.3 MAT-file'), "save it again with save(name, '-v7')"],
    [Buffer.of(0x80, 4, 0x95), 'f: this is a Python pickle'],
  ])('past a limit, or of a kind that is not read (%#)', async (content, message) => {
    expect(await refusalOf(content)).toContain(message);
  });

  test('a pickle of the catalog may name only what is on the allow-list', () => {
    expect(() => readPickle(fileOf('p', 'cdatetime\ndate\n.'))).toThrow(
      'p: the pickle asks for "datetime.date"',
    );
  });
});

describe('a damaged file gives a result or a refusal that names it', () => {
  const samples = [
    ...saved('')
      .filter((name) => /^(both|series|edges-(rows|fields|csr|coo|sparse|dense|split|savetxt))/.test(name))
      .map((name) => [name, fixture(name)]),
    [
      'CSV',
      Buffer.from(
        `Title\n"date";"a b";c\n${[1, 2, 3, 4, 5].map((day) => `1${day}.02.2024;"1.234,${day}";NA\n`).join('')}`,
      ),
    ],
    [
      'GeoJSON',
      Buffer.from(
        JSON.stringify({
          type: 'FeatureCollection',
          features: [0, 1, 2].map((x) => ({
            properties: { value: x },
            geometry: {
              type: 'Polygon',
              coordinates: [
                [
                  [x, 0],
                  [x + 1, 0],
                  [x, 1],
                ],
              ],
            },
          })),
        }),
      ),
    ],
  ];
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 255, ...Buffer.from('",;\n[]{}<-9e ')));
  const splices = fc.array(
    fc.tuple(fc.nat(99_999), fc.nat(3), fc.array(byte, { maxLength: 3 }), fc.boolean()),
    { minLength: 1, maxLength: 4 },
  );

  test.each(samples)('%s', (_, whole) =>
    fc.assert(
      fc.asyncProperty(splices, async (changes) => {
        const bytes = Array.from(whole);
        for (const [at, removed, added, keepsLength] of changes)
          bytes.splice(at % whole.length, keepsLength ? added.length : removed, ...added);
        const { refusal, needs, summary } = await inspect({
          files: [fileOf('damaged', Uint8Array.from(bytes))],
        });
        expect(summary !== undefined || (refusal?.message ?? needs).startsWith('damaged')).toBe(true);
      }),
      { numRuns: Number(process.env.CREDENCE_FUZZ_RUNS ?? 150) },
    ),
  );
});
