// A million nodes, from the files to predictions.csv, beside a tenth as many. It runs the built command and page.
import type { Browser } from '@playwright/test';
import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HostRandom } from '../src/engine';
import type { RunSummary } from '../src/notebook/runner';
import { inBrowser, inTemporaryFolder, runCommand, watchTasks, type Cost } from './built';

const SIDES = { tenth: [400, 250], million: [1250, 800] } as const;
const NOISE_SD = 0.3;
const MOST_MEGABYTES = 2000;
const MOST_GROWTH = 13;
const PATIENCE = { timeout: 3_600_000 };

interface Files {
  folder: string;
  nodes: number;
}

/** A triangular mesh with weights, text ids and coordinates. The values are waves plus noise, and a tenth are empty. */
function writeMesh(folder: string, [width, height]: readonly [number, number]): Files {
  const random = new HostRandom(1);
  const [edges, nodes] = ['edges.csv', 'nodes.csv'].map((name) => join(folder, name));
  mkdirSync(folder, { recursive: true });
  writeFileSync(edges, 'source,target,weight\n');
  writeFileSync(nodes, 'id,target,x,y\n');
  for (let y = 0; y < height; y++) {
    let [edgeLines, nodeLines] = ['', ''];
    for (let x = 0; x < width; x++) {
      const id = `n${y * width + x}`;
      const field = Math.sin(x / 90 + Math.sin(y / 70)) + (Math.sin(x / 4) * Math.cos(y / 5)) / 2;
      const value = (field + NOISE_SD * random.normal()).toFixed(4);
      nodeLines += `${id},${random.uniform() < 0.1 ? '' : value},${x},${y}\n`;
      for (const [left, up] of [
        [x - 1, y],
        [x, y - 1],
        [x - 1, y - 1],
      ])
        if (left >= 0 && up >= 0)
          edgeLines += `${id},n${up * width + left},${(1 + random.uniform()).toFixed(2)}\n`;
    }
    appendFileSync(edges, edgeLines);
    appendFileSync(nodes, nodeLines);
  }
  return { folder, nodes: width * height };
}

function assertComplete(path: string, nodes: number): void {
  const lines = readFileSync(path, 'utf8').trimEnd().split('\n').slice(1);
  if (lines.length !== nodes || !lines.every((line) => Number(line.split(',')[2]) > 0))
    throw new Error(`${path} lacks predictions`);
}

function commandCost(method: string, { folder, nodes }: Files): Cost & RunSummary['metrics'] {
  const inputs = ['edges', 'nodes'].flatMap((role) => ['--input', `${role}=${join(folder, `${role}.csv`)}`]);
  const { stdout, ...cost } = runCommand(['run', method, ...inputs, '--out', folder, '--json']);
  assertComplete(join(folder, 'predictions.csv'), nodes);
  const { metrics } = JSON.parse(stdout) as RunSummary;
  return { ...metrics, ...cost };
}

/** Follows the largest renderer. Linux keeps each process's peak, but Chromium clears that now and then. */
async function watchRenderers(browser: Browser): Promise<{ megabytes: () => number } & Disposable> {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send('SystemInfo.getProcessInfo');
  const paths = processInfo.filter(({ type }) => type === 'renderer').map(({ id }) => `/proc/${id}/status`);
  let kibibytes = 0;
  const timer = setInterval(() => {
    for (const path of paths.filter(existsSync))
      kibibytes = Math.max(kibibytes, Number(/VmHWM:\s*(\d+)/.exec(readFileSync(path, 'utf8'))?.[1] ?? 0));
  }, 100);
  return { megabytes: () => (kibibytes * 1024) / 1e6 || NaN, [Symbol.dispose]: () => clearInterval(timer) };
}

/** From dropping the files to saving the predictions, once the baseline is done too. The renderer holds the page and its workers. */
function pageCost({ folder, nodes }: Files): Promise<Cost & { untilAnswer: number; longestTask: number }> {
  return inBrowser(async (browser, address) => {
    const page = await browser.newPage({ serviceWorkers: 'block' });
    await page.goto(`${address}#doc=data`);
    using renderers = await watchRenderers(browser);
    const longestTask = await watchTasks(page);
    const started = performance.now();
    await page
      .getByLabel('Choose files')
      .setInputFiles(['edges.csv', 'nodes.csv'].map((name) => join(folder, name)));
    await page.getByRole('group', { name: 'Methods that fit' }).getByRole('button').first().click(PATIENCE);
    const save = page.getByRole('button', { name: 'Download predictions' });
    await save.click({ ...PATIENCE, trial: true });
    const untilAnswer = (performance.now() - started) / 1000;
    await page.waitForSelector('[data-status=done]', PATIENCE);
    const [download] = await Promise.all([page.waitForEvent('download', PATIENCE), save.click()]);
    assertComplete(await download.path(), nodes);
    const seconds = (performance.now() - started) / 1000;
    const megabytes = renderers.megabytes();
    return { seconds, untilAnswer, megabytes, longestTask: await longestTask() };
  });
}

function onMeshes(measure: (tenth: Files, whole: Files) => Promise<boolean> | boolean): Promise<boolean> {
  return inTemporaryFolder((folder) =>
    measure(writeMesh(join(folder, 'tenth'), SIDES.tenth), writeMesh(join(folder, 'million'), SIDES.million)),
  );
}

function compareSizes(method: string, tenth: Files, whole: Files): boolean {
  const [small, large] = [tenth, whole].map((files) => commandCost(method, files));
  const [time, memory] = [large.seconds / small.seconds, large.megabytes / small.megabytes];
  const line = ({ seconds, megabytes, rmse, coverage90 }: typeof small): string =>
    `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB, RMSE ${rmse.toFixed(3)}, 90% intervals cover ${(100 * coverage90).toFixed(1)}%`;
  console.log(`credence run ${method}, with its defaults, on a mesh with three edges for each node and noise of sd ${NOISE_SD}
  100,000 nodes: ${line(small)}
  1,000,000 nodes: ${line(large)} (at most ${MOST_MEGABYTES} MB)
  ${time.toFixed(1)} times the time and ${memory.toFixed(1)} times the memory (at most ${MOST_GROWTH})`);
  return large.megabytes < MOST_MEGABYTES && Math.max(time, memory) <= MOST_GROWTH;
}

export const million = (): Promise<boolean> => onMeshes((...files) => compareSizes('graph-dgmrf', ...files));

export const millionBaselines = (): Promise<boolean> =>
  onMeshes((...files) =>
    ['label-propagation', 'igmrf'].map((method) => compareSizes(method, ...files)).every(Boolean),
  );

export const millionInPage = (): Promise<boolean> =>
  onMeshes(async (_, whole) => {
    const { seconds, untilAnswer, megabytes, longestTask } = await pageCost(whole);
    console.log(`graph-dgmrf on 1,000,000 nodes in the page
  predictions after ${untilAnswer.toFixed(0)} s, and the baseline and the saved file after ${seconds.toFixed(0)} s
  the renderer's peak: ${megabytes.toFixed(0)} MB (at most ${MOST_MEGABYTES}); longest main-thread task: ${longestTask.toFixed(0)} ms`);
    return megabytes < MOST_MEGABYTES;
  });
