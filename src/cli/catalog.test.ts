import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { hasPaperData } from '../../test/node-problems';
import { fileOf, readSeriesFile } from '../../test/own-files';
import { catalog } from '../data/catalog';
import { cachedDownload } from '../data/catalog/download';
import { edgeCount } from '../data/graph';
import { openSheet } from '../data/inputs';
import { sha256 } from '../data/source-file';
import { numbersIn } from '../data/table/numbers';
import { readTable } from '../data/table/table';
import { tasks } from '../methods/registry';
import { loadData } from '../notebook/load-data';
import { fetchCatalogFile, folderCache } from './catalog-files';

describe('a download from a local server', async () => {
  const body = Buffer.from('year,flow\n'.repeat(5000));
  const answers = {
    '/whole': (response) => response.end(body),
    '/wrong': (response) => response.end(Buffer.from(body).fill(32, 0, 1)),
    '/longer': (response) => response.end(Buffer.concat([body, body])),
    '/cut': (response) => response.write(body.subarray(0, 1000), () => response.socket.end()),
    '/stalled': (response) => response.write(body.subarray(0, 1000)),
    '/login': (response) => response.end('<!DOCTYPE html><p>Sign in'),
    '/missing': (response) => response.writeHead(404).end('Not found'),
    '/offline': (response) => response.destroy(),
  };
  const server = createServer((request, response) => answers[request.url](response));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  afterAll(() => server.close().closeAllConnections());
  const hash = await sha256(body);

  function downloader() {
    const folder = mkdtempSync(join(tmpdir(), 'credence-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const progress = [];
    const get = (path) =>
      cachedDownload(
        {
          name: 'flow.csv',
          url: `http://127.0.0.1:${server.address().port}${path}`,
          bytes: body.length,
          sha256: hash,
        },
        {
          cache: folderCache(folder),
          advice: 'Try again.',
          patienceSeconds: path === '/stalled' ? 2 : 60,
          onProgress: (_, bytes) => progress.push(bytes),
        },
      );
    return { folder, progress, get };
  }

  test('is verified and kept, and a spoiled copy is fetched again', async () => {
    const { folder, progress, get } = downloader();
    expect(body.equals(await get('/whole'))).toBe(true);
    expect(progress.at(-1)).toBe(body.length);
    expect(body.equals(await get('/offline'))).toBe(true);
    writeFileSync(join(folder, hash), 'spoiled');
    expect(body.equals(await get('/whole'))).toBe(true);
    expect(readFileSync(join(folder, hash))).toEqual(body);
  });

  test.each([
    ['/wrong', 'what came has the wrong sha256'],
    ['/longer', 'what came has the wrong sha256'],
    ['/cut', 'it was cut short after'],
    ['/stalled', 'it was cut short after'],
    ['/login', 'a web page came instead of the file'],
    ['/missing', 'the server answered with error 404'],
    ['/offline', 'there is no network'],
  ])('%s is explained, and leaves the cache empty', async (path, cause) => {
    const { folder, get } = downloader();
    await expect(get(path)).rejects.toThrow(
      new RegExp(`^flow.csv: cannot download .*: ${cause}.*Try again.$`),
    );
    expect(readdirSync(folder)).toEqual([]);
  });
});

describe.skipIf(!hasPaperData)('the upstream files', () => {
  const derived = (path) => readFileSync(join(process.env.CREDENCE_DATA_DIR, path));
  const load = (id) => {
    const task = tasks.find((one) => one.id === catalog.find((entry) => entry.id === id).task);
    return loadData({ source: { kind: 'catalog', id }, target: [], controls: [] }, task, {
      fetchFile: fetchCatalogFile,
    });
  };

  test.each(['actuator', 'ballbeam', 'drive', 'dryer', 'flutter', 'gas-furnace'])(
    'give the converted %s',
    async (id) => {
      const { series } = (await load(id)).data;
      const converted = await readSeriesFile(derived(`sysid/derived/${id.replace('-', '_')}.csv`));
      const ours = [...series.controls, ...series.targets].flatMap(({ values }) => [...values]);
      expect(ours).toEqual(
        [...converted.series.controls, ...converted.series.targets].flatMap(({ values }) =>
          [...values].map((value) => expect.closeTo(value, 7)),
        ),
      );
    },
  );

  test.each([
    ['layers1', 8977, 750],
    ['layers2', 8977, 750],
    ['layers3', 8977, 750],
    ['mix', 14_970, 2500],
  ])('give the converted field %s', async (id, edges, hidden) => {
    const { data, split } = await load(`dgmrf-${id}`);
    const nodes = fileOf(id, derived(`dgmrf-synthetic/derived/${id}.npz`), { part: 'y' });
    const converted = numbersIn(readTable(await openSheet({ files: { nodes }, logs: [] }, 'nodes')), 0);
    expect([edgeCount(data.graph), split.heldOut.length, data.target.values]).toEqual([
      edges,
      hidden,
      converted,
    ]);
  });

  test.each([
    ['nile', 100],
    ['us-macro', 203],
    ['weekly-co2', 2284],
    ['california-housing', 20_640],
  ])('give every row of %s', async (id, rows) => {
    const { data } = await load(id);
    expect(data.ids ?? data.places).toHaveLength(rows);
  });
});
