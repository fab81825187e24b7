import { median } from 'd3';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { edgeHeaderTest, readEdgeList } from '../src/data/network/edge-list';
import { openSheet } from '../src/data/inputs';
import { readTable } from '../src/data/table/table';
import { HostRandom } from '../src/engine';
import { inBrowser, inTemporaryFolder, runCommand, watchTasks } from './built';
import { runPython } from './python';

const [ROWS, NODES] = [5_000_000, 500_000];
const MOST_TIMES_PANDAS = 3;
const MOST_MEGABYTES = 1000;
const LONGEST_TASK_MILLISECONDS = 100;

function writeFiles(edges: string, nodes: string): void {
  const random = new HostRandom(1);
  const node = (): string => `n${Math.floor(random.uniform() * NODES)}`;
  writeFileSync(edges, 'source,target,weight\n');
  for (let written = 0; written < ROWS; written += 100_000)
    appendFileSync(
      edges,
      Array.from(
        { length: 100_000 },
        () => `${node()},${node()},${(1 + random.uniform()).toFixed(3)}\n`,
      ).join(''),
    );
  writeFileSync(nodes, `id,target\n${Array.from({ length: 1000 }, (_, i) => `n${i},${i % 7}\n`).join('')}`);
}

/** From the file to numbered ends and their weights. */
async function readOnce(path: string): Promise<{ seconds: number; total: number }> {
  const started = performance.now();
  const sheet = await openSheet(
    { files: { edges: { name: path, bytes: readFileSync(path) } }, logs: [] },
    'edges',
  );
  const { weight = [] } = readEdgeList(
    readTable(
      sheet,
      edgeHeaderTest(() => false),
    ),
  );
  const seconds = (performance.now() - started) / 1000;
  return { seconds, total: Float64Array.from(weight).reduce((a, b) => a + b, 0) };
}

function longestTaskInPage(files: string[]): Promise<number> {
  return inBrowser(async (browser, address) => {
    const page = await browser.newPage({ serviceWorkers: 'block' });
    await page.goto(`${address}#doc=data`);
    await page.getByRole('heading', { name: 'Data', exact: true }).waitFor();
    const longestTask = await watchTasks(page);
    await page.getByLabel('Choose files').setInputFiles(files);
    await page.getByRole('group', { name: 'Methods that fit' }).waitFor({ timeout: 300_000 });
    return longestTask();
  });
}

async function readingIn(folder: string): Promise<boolean> {
  const files = ['edges.csv', 'nodes.csv'].map((name) => join(folder, name));
  writeFiles(files[0], files[1]);
  const peer = runPython<{ seconds: number; total: number; version: string }>(
    'bench/reading.py',
    'pandas',
    files[0],
  );
  const runs = [await readOnce(files[0]), await readOnce(files[0]), await readOnce(files[0])];
  if (Math.abs(runs[0].total / peer.total - 1) > 1e-9)
    throw new Error('The two sides read different weights');
  const seconds = median(runs, (run) => run.seconds) ?? NaN;
  const whole = runCommand(['inspect', ...files]);
  const longest = await longestTaskInPage(files);
  console.log(`An edge list of ${ROWS} rows with ${NODES} named nodes
  read: ${seconds.toFixed(1)} s, pandas ${peer.version} ${peer.seconds.toFixed(1)} s, ${(seconds / peer.seconds).toFixed(2)} times as long (at most ${MOST_TIMES_PANDAS})
  credence inspect, which also builds the graph: ${whole.seconds.toFixed(1)} s, ${whole.megabytes.toFixed(0)} MB (at most ${MOST_MEGABYTES})
  longest main-thread task in the page: ${longest > 0 ? longest.toFixed(0) : 'under 50'} ms (at most ${LONGEST_TASK_MILLISECONDS})`);
  return (
    seconds <= MOST_TIMES_PANDAS * peer.seconds &&
    whole.megabytes <= MOST_MEGABYTES &&
    longest <= LONGEST_TASK_MILLISECONDS
  );
}

export const reading = (): Promise<boolean> => inTemporaryFolder(readingIn);
