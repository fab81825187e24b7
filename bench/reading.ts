import { chromium } from '@playwright/test';
import { median } from 'd3';
import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { preview } from 'vite';
import { findChromium } from '../src/cli/chromium';
import { edgeHeaderTest, readEdgeList } from '../src/data/network/edge-list';
import { openSheet } from '../src/data/inputs';
import { readTable } from '../src/data/table/table';
import { HostRandom } from '../src/engine';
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

/** The whole command, which also merges repeated edges and builds the graph. */
function inspectCost(files: string[]): { seconds: number; megabytes: number } {
  const report = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';
  const started = performance.now();
  const { status, stderr } = spawnSync(
    process.execPath,
    ['--import', report, 'bin/credence.js', 'inspect', ...files],
    { encoding: 'utf8' },
  );
  if (status !== 0) throw new Error(stderr);
  return { seconds: (performance.now() - started) / 1000, megabytes: Number(stderr) / 1000 };
}

async function longestTaskInPage(files: string[]): Promise<number> {
  const server = await preview({ preview: { port: 4327 }, logLevel: 'silent' });
  const browser = await chromium.launch({ executablePath: findChromium() });
  try {
    const page = await browser.newPage({ serviceWorkers: 'block' });
    await page.goto(`${server.resolvedUrls?.local[0]}#doc=data`);
    await page.getByRole('heading', { name: 'Data', exact: true }).waitFor();
    const tasks = await page.evaluateHandle(() => {
      const durations: number[] = [];
      new PerformanceObserver((list) =>
        durations.push(...list.getEntries().map(({ duration }) => duration)),
      ).observe({ type: 'longtask' });
      return durations;
    });
    await page.getByLabel('Choose files').setInputFiles(files);
    await page.getByRole('group', { name: 'Methods that fit' }).waitFor({ timeout: 300_000 });
    return Math.max(0, ...(await tasks.jsonValue()));
  } finally {
    await browser.close();
    await server.close();
  }
}

export async function reading(): Promise<boolean> {
  const folder = mkdtempSync(join(tmpdir(), 'credence-'));
  const files = ['edges.csv', 'nodes.csv'].map((name) => join(folder, name));
  try {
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
    const whole = inspectCost(files);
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
  } finally {
    rmSync(folder, { recursive: true });
  }
}
