import { expect } from '@playwright/test';
import { readFileSync } from 'node:fs';
import { deflateRawSync } from 'node:zlib';
import { gridFiles } from '../test/grid-files';
import { chooseMethod, downloadFrom, drop, expectStatus, runStale, test, untilDone } from './page';

const button = (page, name) => page.getByRole('button', { name, exact: true });
const scores = (page) => page.getByRole('table', { name: 'Scores' }).innerText();
const linkOf = (notebook) => `/#n=${deflateRawSync(JSON.stringify(notebook)).toString('base64url')}`;

async function inNewProfile(browser, link) {
  const other = await browser.newPage();
  await other.goto(link);
  return other;
}

/** Tabs to the control with this name. */
async function tabTo(page, control, key = 'Tab') {
  for (
    let presses = 0;
    presses < 120 && !(await control.evaluate((element) => element === document.activeElement));
    presses++
  ) {
    await page.keyboard.press(key);
  }
  await expect(control).toBeFocused();
}

test('by keyboard alone, a demo is edited and shared, and its link repeats it in a new profile', async ({
  page,
  browser,
}) => {
  await page.goto('/#demo=ledh');
  await untilDone(page);
  const original = await scores(page);
  await tabTo(page, page.getByLabel('Particles'));
  await page.keyboard.type('77\n');
  await tabTo(page, button(page, 'Run'), 'Shift+Tab');
  await page.keyboard.press('Enter');
  await expect.poll(() => scores(page)).not.toBe(original);
  await untilDone(page);
  await tabTo(page, button(page, 'Share'), 'Shift+Tab');
  await page.keyboard.press('Enter');

  const other = await inNewProfile(browser, await page.getByLabel('Link', { exact: true }).inputValue());
  await expect(other.getByLabel('Particles')).toHaveValue('77');
  await expectStatus(other, 'idle');
  expect(other.workers()).toEqual([]);
  await button(other, 'Run all').click();
  await untilDone(other);
  expect(await scores(other)).toBe(await scores(page));
  await other.close();
});

test('data goes into a link only by consent; otherwise the link asks for the files by hash', async ({
  page,
  browser,
}) => {
  const { edges, nodes } = gridFiles();
  await page.goto('/#demo=ekf');
  await drop(page, { 'edges.csv': edges, 'nodes.csv': nodes });
  await chooseMethod(page);
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Your data: nodes.csv');
  await untilDone(page);
  await button(page, 'Share').click();
  const link = page.getByLabel('Link', { exact: true });
  const asking = await inNewProfile(browser, await link.inputValue());
  const give = (name, text) =>
    asking.getByLabel(`Add ${name}`).setInputFiles({ name, mimeType: 'text/csv', buffer: Buffer.from(text) });
  await give('nodes.csv', edges);
  await expect(asking.getByRole('alert')).toContainText('this is not the file');
  await give('nodes.csv', nodes);
  await give('edges.csv', edges);
  await expect(asking.getByText('needs a file')).toHaveCount(0);

  await page.getByLabel('Put my data in the link').check();
  for (const other of [asking, await inNewProfile(browser, await link.inputValue())]) {
    await button(other, 'Run all').click();
    await untilDone(other);
    expect(await scores(other)).toBe(await scores(page));
    await other.close();
  }
  expect(String(await downloadFrom(page, button(page, 'Save a notebook file with the data')))).toContain(
    'site 11-11',
  );
});

test('a link’s text stays text, and calls no address', async ({ page }) => {
  const markdown =
    '<script>document.title = "ran"</script>\n\n<b id="bold">x</b> ![](https://example.org/a.png) [click](javascript:alert(1)) $\\includegraphics{https://example.org/b.png}$ **kept**';
  await page.goto(
    linkOf({ version: 1, title: '<i>title</i>', cells: [{ type: 'text', id: 'a', markdown }] }),
  );
  await expect(page.locator('article strong')).toHaveText('kept');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('<i>title</i>');
  await expect(page.locator('article :is(script, img, #bold, [href^=javascript])')).toHaveCount(0);
  await expect(page.locator('meta[http-equiv]')).toHaveAttribute(
    'content',
    /default-src 'none'; script-src 'self' 'wasm-unsafe-eval';/,
  );
});

test('a bad link is refused with the reason', async ({ page }) => {
  const unknown = { version: 1, cells: [{ type: 'data', id: 'a', source: { kind: 'catalog', id: 'mars' } }] };
  const cases = [
    [linkOf({ version: 2 }), 'newer Credence'],
    [linkOf(unknown).slice(0, -9), 'cut short'],
    [linkOf(' '.repeat(2 ** 25)), 'limit of 16 MiB'],
    [linkOf(unknown), 'no data set "mars"'],
  ];
  for (const [link, reason] of cases) {
    await page.goto(link);
    await expect(page.getByRole('alert')).toContainText(reason);
  }
});

test('an embedded demo has no page around it', async ({ page }) => {
  await page.goto('/?embed#demo=ekf');
  await untilDone(page);
  await expect(page.getByRole('navigation')).toHaveCount(0);
  await expect(page.getByRole('link', { name: 'Open in Credence' })).toBeVisible();
  await page.getByLabel('Smooth').selectOption('yes');
  await runStale(page);
  await untilDone(page);
});

test('the link, the file and the stored notebook of version 1 open whole', async ({ page }) => {
  const fixture = (name) => readFileSync(`test/fixtures/${name}`, 'utf8');
  const expectWhole = async () => {
    await expect(page.getByRole('heading', { level: 1 })).toHaveText('A river, version 1');
    await expect(page.getByTestId('run').first()).toHaveAttribute('data-status', 'idle');
    await button(page, 'Run all').click();
    await expect(page.locator('[data-status=done]')).toHaveCount(2);
    expect(String(await downloadFrom(page, button(page, 'Download predictions')))).toContain(
      '2003,x,6.2105263',
    );
  };
  // Written before the page first opens its database, as an earlier release left it.
  await page.goto('/icon.svg');
  await page.evaluate(
    ({ notebook, files }) =>
      new Promise((resolve) => {
        const request = indexedDB.open('credence', 1);
        request.onupgradeneeded = () => {
          request.result.createObjectStore('notebooks', { keyPath: 'id' }).put(notebook);
          const store = request.result.createObjectStore('files');
          for (const [hash, text] of Object.entries(files)) store.put(new TextEncoder().encode(text), hash);
          request.result.createObjectStore('results');
        };
        request.onsuccess = () => resolve(request.result.close());
      }),
    JSON.parse(fixture('stored-v1.json')),
  );
  await page.goto('/#notebook=first');
  await expectWhole();
  await page.goto(`/${fixture('link-v1.txt').trim()}`);
  await expectWhole();
  await drop(page, { 'notebook.json': fixture('notebook-v1.json') });
  await expectWhole();
});
