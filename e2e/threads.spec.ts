import { expect, test } from '@playwright/test';
import { preview } from 'vite';
import { ISOLATION } from '../src/cli/isolation';
import { downloadFrom, untilDone } from './page';

async function runAt(page, address) {
  const workers = [];
  page.on('worker', (worker) => workers.push(worker.url()));
  await page.goto(`${address}?backend=wasm#demo=igmrf`);
  await untilDone(page);
  const predictions = await downloadFrom(page, page.getByRole('button', { name: 'Download predictions' }));
  return {
    predictions: String(predictions),
    threads: workers.filter((url) => url.includes('thread.worker')),
  };
}

test('an isolated page computes on several threads, and gets the digits that another gets on one', async ({
  context,
  baseURL,
}) => {
  const server = await preview({ configFile: false, preview: { port: 0, headers: ISOLATION } });
  const [plain, isolated] = [await context.newPage(), await context.newPage()];
  const alone = await runAt(plain, `${baseURL}/`);
  const together = await runAt(isolated, server.resolvedUrls.local[0]).finally(() => server.close());

  expect(alone.threads).toEqual([]);
  await expect(plain.getByText('on CPU, SIMD')).not.toContainText('threads');
  expect(together.threads).not.toEqual([]);
  await expect(isolated.getByText('on CPU, SIMD')).toContainText(/\d threads/);
  expect(together.predictions).toBe(alone.predictions);
});
