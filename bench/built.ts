// The built command and the built page, as a user meets them.
import { chromium, type Browser, type Page } from '@playwright/test';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { preview } from 'vite';
import { findChromium } from '../src/cli/chromium';

const REPORT_PEAK =
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

export interface Cost {
  seconds: number;
  megabytes: number;
}

export async function inTemporaryFolder<T>(work: (folder: string) => T | Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'credence-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The memory is the process's peak. */
export function runCommand(words: readonly string[]): Cost & { stdout: string } {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--import', REPORT_PEAK, 'bin/credence.js', ...words],
    { encoding: 'utf8' },
  );
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(stderr);
  return { stdout, seconds, megabytes: (Number(stderr.trim().split('\n').at(-1)) * 1024) / 1e6 };
}

export async function inBrowser<T>(work: (browser: Browser, address: string) => Promise<T>): Promise<T> {
  const server = await preview({
    preview: { port: Number(process.env.CREDENCE_TEST_PORT ?? 4327) },
    logLevel: 'silent',
  });
  const browser = await chromium.launch({ executablePath: findChromium() });
  try {
    return await work(browser, server.resolvedUrls?.local[0] ?? '');
  } finally {
    await browser.close();
    await server.close();
  }
}

/** The function gives the milliseconds of the main thread's longest task from now on, or 0 if none has reached 50. */
export async function watchTasks(page: Page): Promise<() => Promise<number>> {
  const tasks = await page.evaluateHandle(() => {
    const durations: number[] = [];
    new PerformanceObserver((list) =>
      durations.push(...list.getEntries().map(({ duration }) => duration)),
    ).observe({ type: 'longtask' });
    return durations;
  });
  return async () => Math.max(0, ...(await tasks.jsonValue()));
}
