// Finds a browser, builds, and runs the unit tests and then the browser tests. With --long, it runs those that npm test leaves out.
import { chromium } from '@playwright/test';
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { findChromium } from '../src/cli/chromium';
import { InputError } from '../src/data/errors';

function succeeds(command: string, stdio: 'inherit' | 'ignore' = 'inherit'): boolean {
  return spawnSync(command, { stdio, shell: true }).status === 0;
}

function obtainChromium(): string {
  const named = process.env.CREDENCE_CHROMIUM;
  if (named && !existsSync(named))
    throw new InputError(`CREDENCE_CHROMIUM names ${named}, which does not exist.`);
  const found = findChromium();
  if (found) return found;
  if (
    existsSync(chromium.executablePath()) ||
    succeeds('npx playwright install --no-shell chromium', 'ignore')
  )
    return chromium.executablePath();
  throw new InputError(
    'The tests need Chromium: install it (Debian: apt install chromium), or set CREDENCE_CHROMIUM to its path.',
  );
}

process.env.CREDENCE_CHROMIUM = obtainChromium();
if (!process.env.CREDENCE_DATA_DIR)
  console.log('CREDENCE_DATA_DIR is not set, so the tests on the papers’ data sets are skipped.');
const isLong = process.argv.includes('--long');
const stages = [
  'npm run build',
  `npx vitest run --maxWorkers=2 --tagsFilter="${isLong ? 'long' : '!long'}"`,
  `npx playwright test ${isLong ? '--grep @long' : '--grep-invert @long'}`,
];
if (!stages.every((command) => succeeds(command))) process.exitCode = 1;
