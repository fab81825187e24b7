import type { Browser } from '@playwright/test';
import { gzipSync } from 'node:zlib';
import { inBrowser } from './built';

const MOST_SCRIPT_KB = 250;
const LONGEST_TASK_MILLISECONDS = 100;
const FEWEST_FRAMES_PER_SECOND = 30;
const GRID_SIDE = 142;

/** Compressed script, in the page and its workers: before any work starts, and until the first demo is done. */
async function firstPage(
  browser: Browser,
  address: string,
): Promise<{ atStart: number; inAll: number; longestTask: number }> {
  const page = await browser.newPage({ serviceWorkers: 'block', viewport: { width: 1280, height: 720 } });
  const scripts: Promise<number>[] = [];
  let startCount = 0;
  page.on('request', (request) => {
    if (request.url().includes('.worker')) startCount ||= scripts.length;
    if (request.url().endsWith('.js'))
      scripts.push(
        fetch(request.url()).then(async (response) => gzipSync(await response.arrayBuffer()).length / 1000),
      );
  });
  await page.goto(address);
  await page.waitForSelector('[data-status=training]');
  const longestTask = await page.evaluate(
    () =>
      new Promise<number>((resolve) => {
        let longest = 0;
        new PerformanceObserver(
          (list) => (longest = Math.max(longest, ...list.getEntries().map(({ duration }) => duration))),
        ).observe({ type: 'longtask' });
        setInterval(() => document.querySelector('[data-status=done]') && resolve(longest), 100);
      }),
  );
  const sizes = await Promise.all(scripts);
  await page.close();
  const total = (some: number[]): number => some.reduce((a, b) => a + b, 0);
  return { atStart: total(sizes.slice(0, startCount)), inAll: total(sizes), longestTask };
}

async function framesPerSecond(browser: Browser, address: string): Promise<number> {
  const nodes = Array.from({ length: GRID_SIDE ** 2 }, (_, i) => [
    i,
    Math.sin(i / 900),
    i % GRID_SIDE,
    Math.floor(i / GRID_SIDE),
  ]);
  const edges = nodes.flatMap(([i, , x, y]) => [
    ...(x > 0 ? [[i, i - 1]] : []),
    ...(y > 0 ? [[i, i - GRID_SIDE]] : []),
  ]);
  const csv = (
    name: string,
    header: string,
    rows: number[][],
  ): { name: string; mimeType: string; buffer: Buffer } => ({
    name,
    mimeType: 'text/csv',
    buffer: Buffer.from([header, ...rows].join('\n')),
  });
  const page = await browser.newPage({ serviceWorkers: 'block', viewport: { width: 1280, height: 720 } });
  await page.goto(`${address}#doc=data`);
  await page
    .getByLabel('Choose files')
    .setInputFiles([csv('edges.csv', 'source,target', edges), csv('nodes.csv', 'id,target,x,y', nodes)]);
  await page.getByRole('group', { name: 'Methods that fit' }).getByRole('button').first().click();
  await page.getByRole('figure', { name: 'Posterior mean' }).waitFor({ timeout: 120_000 });
  await page.getByRole('button', { name: 'Cancel' }).click();
  await page.getByRole('radio', { name: 'Pans' }).check();
  await page.getByRole('button', { name: 'Zoom in' }).click();
  await page.waitForTimeout(2000);
  await page.getByRole('application').first().hover();
  await page.mouse.down();
  // One pointer move in every frame, so that each frame has to pan.
  const rate = await page
    .getByRole('application')
    .first()
    .evaluate(async (stage) => {
      const { x, y, width, height } = stage.getBoundingClientRect();
      const [frames, started] = [120, performance.now()];
      for (let i = 0; i < frames; i++) {
        stage.dispatchEvent(
          new PointerEvent('pointermove', {
            bubbles: true,
            clientX: x + width / 2 + 80 * Math.sin(i / 10),
            clientY: y + height / 2,
          }),
        );
        await new Promise(requestAnimationFrame);
      }
      return (1000 * frames) / (performance.now() - started);
    });
  await page.close();
  return rate;
}

/** The built page's weight and smoothness. Returns whether it met its targets. */
export function page(): Promise<boolean> {
  return inBrowser(async (browser, address) => {
    const { atStart, inAll, longestTask } = await firstPage(browser, address);
    const rate = await framesPerSecond(browser, address);
    console.log(`The page
  compressed script: ${atStart.toFixed(0)} kB to open (at most ${MOST_SCRIPT_KB}), and ${inAll.toFixed(0)} kB once the first demo's worker, methods, data and plots have loaded
  longest main-thread task during training: ${longestTask > 0 ? longestTask.toFixed(0) : 'under 50'} ms (at most ${LONGEST_TASK_MILLISECONDS})
  panning ${GRID_SIDE ** 2} nodes: ${rate.toFixed(0)} frames a second (at least ${FEWEST_FRAMES_PER_SECOND})`);
    return (
      atStart <= MOST_SCRIPT_KB &&
      longestTask <= LONGEST_TASK_MILLISECONDS &&
      rate >= FEWEST_FRAMES_PER_SECOND
    );
  });
}
