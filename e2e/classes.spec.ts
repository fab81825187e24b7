import AxeBuilder from '@axe-core/playwright';
import { expect } from '@playwright/test';
import { classFiles } from '../test/class-files';
import { chooseMethod, downloadFrom, drop, figure, pictureOf, test, untilDone } from './page';

const rowsOf = (csv) =>
  String(csv)
    .trim()
    .split('\n')
    .map((line) => line.split(','));
const saved = async (page, title) =>
  rowsOf(await downloadFrom(page, figure(page, title).getByRole('button', { name: 'Save as CSV' }))).slice(1);

test('dropped files with text classes are labelled, and markup in a class stays text', async ({ page }) => {
  const { edges, nodes, truth } = classFiles(['<img src=x>', 'blue']);
  await page.goto('/#demo=label-spreading');
  await drop(page, { 'people.csv': nodes, 'ties.csv': edges });
  await expect(figure(page, 'Your labels (grey is empty)')).toContainText('<img src=x>');
  await chooseMethod(page);
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Your data: people.csv');
  await untilDone(page);
  const [header, ...rows] = rowsOf(
    await downloadFrom(page, page.getByRole('button', { name: 'Download predictions' })),
  );
  expect(header).toEqual(['id', 'label', 'p_<img src=x>', 'p_blue']);
  expect(rows.map((row) => row.slice(0, 2))).toEqual(truth);
  await expect(page.locator('img[src=x]')).toHaveCount(0);
});

test('by keyboard, a pinned label moves its neighbours, and the layout holds from run to run', async ({
  page,
}) => {
  await page.goto('/#demo=label-spreading');
  await untilDone(page);
  const [picture, before] = [await pictureOf(page, 'Predicted class'), await saved(page, 'Predicted class')];
  const stage = page.getByRole('application').first();
  for (let step = 0; step < 4; step++) await stage.press('ArrowLeft');
  await stage.press('Enter');
  const card = page.getByRole('region', { name: 'The chosen node' });
  const id = (await card.getByRole('heading').textContent()).replace('Node ', '');
  const other = new Map(before).get(id) === 'art' ? 'sport' : 'art';
  await card.getByRole('button', { name: `Pin as ${other}` }).press('Enter');
  const changed = async () =>
    (await saved(page, 'Predicted class')).filter(([, label], i) => label !== before[i][1]);
  await expect.poll(async () => (await changed()).length).toBeGreaterThan(1);
  expect(new Set((await changed()).map(([, label]) => label))).toEqual(new Set([other]));
  await untilDone(page);
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);

  await page.getByRole('button', { name: 'Remove 1 pin' }).click();
  await expect.poll(changed).toEqual([]);
  await page.reload();
  await untilDone(page);
  expect((await pictureOf(page, 'Predicted class')).equals(picture)).toBe(true);
});

test('the scrubber starts with every label masked, and ends on the prediction', async ({ page }) => {
  const { edges, nodes } = classFiles();
  await page.setViewportSize({ width: 390, height: 800 });
  await page.goto('/#demo=label-spreading');
  await drop(page, { 'people.csv': nodes, 'ties.csv': edges });
  await chooseMethod(page, 'ReDiSC');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Your data: people.csv');
  await untilDone(page);
  const [time, film] = [page.getByRole('slider', { name: 'Time' }), 'Unmasking, labelled-first'];
  await time.press('Home');
  expect(new Set((await saved(page, film)).map(([, label]) => label))).toEqual(new Set(['']));
  await time.press('End');
  expect(await saved(page, film)).toEqual(await saved(page, 'Predicted class'));
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
});
