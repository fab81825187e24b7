import { test as base, expect } from '@playwright/test';
import { readFileSync } from 'node:fs';
import { findByHash } from '../src/cli/catalog-files';
import { CHAMELEON } from '../src/data/catalog/graphs';

/** Fails a test on any uncaught error, and on any request that leaves the page's own server. */
export const test = base.extend({
  page: async ({ page, baseURL }, run) => {
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    await page.context().route(
      (url) => url.origin !== baseURL,
      (route) => {
        faults.push(`requested ${route.request().url()}`);
        return route.abort();
      },
    );
    await run(page);
    expect(faults).toEqual([]);
  },
});

/**
 * Drawing every draft costs twice what the training does. A run sends no draft until the page has answered the last,
 * so late answers leave few. Results, and the change to "done", wait for no answer.
 */
export async function drawFewDrafts(page) {
  await page.addInitScript(() => {
    const post = Reflect.get(MessagePort.prototype, 'postMessage');
    MessagePort.prototype.postMessage = function (...message) {
      // React schedules its own work with empty messages.
      if (message[0]) setTimeout(() => post.apply(this, message), 10_000);
      else post.apply(this, message);
    };
  });
}

/** Answers the page's downloads of the Chameleon graph from CREDENCE_DATA_DIR, or skips the test. */
export async function serveChameleon(page) {
  test.skip(!process.env.CREDENCE_DATA_DIR, 'needs CREDENCE_DATA_DIR');
  for (const file of Object.values(CHAMELEON)) {
    const body = await findByHash(process.env.CREDENCE_DATA_DIR, file);
    await page
      .context()
      .route(file.url, (route) => route.fulfill({ body, headers: { 'access-control-allow-origin': '*' } }));
  }
}

export async function expectStatus(page, status) {
  await expect(page.getByTestId('run')).toHaveAttribute('data-status', status, { timeout: 900_000 });
}

/** A brief status can come and go between two looks at the page. The result gives those since it was last called. */
export async function recordStatuses(page) {
  await page.addInitScript(() => {
    const statuses = (window.statuses = []);
    new MutationObserver((changes) =>
      statuses.push(...changes.map(({ target }) => target.dataset.status)),
    ).observe(document, { subtree: true, attributeFilter: ['data-status'] });
  });
  return () => page.evaluate(() => window.statuses.splice(0));
}

export async function untilDone(page) {
  await expect(page.getByTestId('run')).toHaveAttribute('data-status', /done|failed/, { timeout: 900_000 });
  await expect(page.getByRole('alert')).toHaveCount(0, { timeout: 1 });
}

export async function runStale(page) {
  await expect(page.getByTestId('run')).toHaveAttribute('data-stale', 'true');
  await page.getByRole('button', { name: 'Run', exact: true }).click();
}

/** Charts and canvases are drawn in tasks of their own, just after the page has changed. */
export async function settled(page) {
  await page.evaluate(async () => {
    await document.fonts.ready;
    await new Promise((resolve) => setTimeout(resolve, 400));
    // On a busy machine that time may pass before they have run.
    for (let turn = 0; turn < 3; turn++)
      await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  });
}

export const figure = (page, title) => page.getByRole('figure', { name: title, exact: true });

/** The pixels of a figure's canvas. They hold no text, so they do not depend on the machine's fonts. */
export async function pictureOf(page, title) {
  await settled(page);
  const url = await figure(page, title)
    .locator('canvas')
    .evaluate(
      (canvas) =>
        new Promise((resolve) => requestAnimationFrame(() => setTimeout(() => resolve(canvas.toDataURL())))),
    );
  return Buffer.from(url.split(',')[1], 'base64');
}

/** The RMSE, the CRPS and the coverage in percent of a row of the scores. */
export async function scoresOf(page, method) {
  const row = page
    .getByRole('table', { name: 'Scores' })
    .getByRole('row')
    .filter({ has: page.getByRole('rowheader', { name: method, exact: true }) });
  const [rmse, crps, coverage] = (await row.getByRole('cell').allTextContents()).map(Number.parseFloat);
  return { rmse, crps, coverage };
}

export async function downloadFrom(page, button) {
  const [download] = await Promise.all([page.waitForEvent('download'), button.click()]);
  return readFileSync(await download.path());
}

/** A figure's data, by node id. */
export async function valuesOf(page, title) {
  const csv = await downloadFrom(page, figure(page, title).getByRole('button', { name: 'Save as CSV' }));
  return new Map(
    String(csv)
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(','))
      .map(([id, value]) => [id, Number.parseFloat(value)]),
  );
}

/** Drags through points given as shares of the first picture's width and height. */
export async function drag(page, points) {
  const box = await page.getByRole('application').first().boundingBox();
  for (const [i, [x, y]] of points.entries()) {
    await page.mouse.move(box.x + x * box.width, box.y + y * box.height);
    if (i === 0) await page.mouse.down();
  }
  await page.mouse.up();
  await page.mouse.move(0, 0);
}

export async function drop(page, files) {
  const dataTransfer = await page.evaluateHandle((entries) => {
    const transfer = new DataTransfer();
    for (const [name, text] of entries) transfer.items.add(new File([text], name));
    return transfer;
  }, Object.entries(files));
  await page.getByTestId('drop-zone').dispatchEvent('drop', { dataTransfer });
}

/** Runs the named method on the dropped files, or else the suggested one. */
export async function chooseMethod(page, name) {
  await page.getByRole('group', { name: 'Methods that fit' }).getByRole('button', { name }).first().click();
}

/** A small run may end before a click arrives, so the next one gets the message of Pause along with its start. */
export async function pauseNextRun(page) {
  await page.evaluate(() => {
    const usual = Object.getOwnPropertyDescriptor(Worker.prototype, 'postMessage');
    Worker.prototype.postMessage = function (message, transfer) {
      usual.value.call(this, message, transfer);
      if (message.path?.[0] !== 'start') return;
      Object.defineProperty(Worker.prototype, 'postMessage', usual);
      usual.value.call(this, { id: 'pause', type: 'APPLY', path: ['pause'], argumentList: [] });
    };
  });
}

/** Takes a paused run on by steps until it has trained some more. */
export async function stepOn(page) {
  await expectStatus(page, 'paused');
  const status = page.getByTestId('run').getByRole('status');
  const before = await status.textContent();
  await expect(async () => {
    if (!/step [1-9]/.test(await status.textContent()) || (await status.textContent()) === before)
      await page.getByRole('button', { name: 'Step', exact: true }).click();
    await expect(status).toHaveText(/^Paused at step [1-9]/, { timeout: 2000 });
    await expect(status).not.toHaveText(before, { timeout: 2000 });
  }).toPass();
}
