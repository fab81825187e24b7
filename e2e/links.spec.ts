import AxeBuilder from '@axe-core/playwright';
import { expect } from '@playwright/test';
import { factorViews } from '../src/data/catalog/simulate-views';
import { chooseMethod, downloadFrom, drop, figure, test, untilDone } from './page';

const predictionsOf = async (page) =>
  String(await downloadFrom(page, page.getByRole('button', { name: 'Download predictions' })))
    .trim()
    .split('\n')
    .map((line) => line.split(','));

/** Two cliques, each without the edge between its first two nodes. */
const CLIQUES = [
  'source,target',
  ...['<b>', 'n'].flatMap((stem) =>
    [2, 3, 4, 5, 6, 7, 8].flatMap((j) => Array.from({ length: j }, (_, i) => `${stem}${i},${stem}${j}`)),
  ),
].join('\n');

test('a bare edge list gives its missing links, and markup in an id stays text', async ({ page }) => {
  await page.goto('/#demo=adamic-adar');
  await drop(page, { 'net.csv': CLIQUES });
  await expect(figure(page, 'Your graph')).toBeVisible();
  await chooseMethod(page, 'Adamic-Adar');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Your data: net.csv');
  await untilDone(page);
  const [header, ...rows] = await predictionsOf(page);
  expect(header).toEqual(['source', 'target', 'p']);
  expect(new Set(rows.slice(0, 2).map(([source, target]) => `${source} ${target}`))).toEqual(
    new Set(['<b>0 <b>1', 'n0 n1']),
  );
  await page
    .getByRole('table', { name: 'The likeliest missing links' })
    .getByRole('button', { name: '<b>1' })
    .first()
    .click();
  await expect(page.getByRole('table', { name: 'Candidates for <b>1' })).toContainText('<b>0');
});

test('at phone width, a node picked by keyboard lists its candidates inside their intervals', async ({
  page,
}) => {
  await page.setViewportSize({ width: 390, height: 800 });
  await page.goto('/#demo=vgae');
  await untilDone(page);
  const card = page.getByRole('region', { name: 'The chosen node' });
  const before = await card.getByRole('heading').textContent();
  await page.getByRole('application').first().press('ArrowRight');
  await page.getByRole('application').first().press('Enter');
  await expect(card.getByRole('heading')).not.toHaveText(before);
  const rows = await card.locator('tbody tr').all();
  expect(rows).toHaveLength(8);
  for (const row of rows) {
    const [p, low, high] = (await row.getByRole('cell').allTextContents())
      .flatMap((cell) => cell.split(' to '))
      .map(Number);
    expect([low <= p, p <= high, low < high]).toEqual([true, true, true]);
  }
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
});

test('two dropped tables and one graph give a probability for every pair of features', async ({ page }) => {
  const { view1, view2, edges2 } = factorViews({ features: [8, 12] });
  await page.goto('/#demo=spearman');
  await drop(
    page,
    Object.fromEntries(
      [view1, view2, edges2].map(({ name, bytes }) => [name, new TextDecoder().decode(bytes)]),
    ),
  );
  await expect(figure(page, 'The features of both views')).toBeVisible();
  await chooseMethod(page, 'Spearman');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Your data: microbes.csv');
  await untilDone(page);
  const rows = (await predictionsOf(page)).slice(1);
  expect(rows).toHaveLength(96);
  const factorOf = (name, count) => Math.floor((4 * (Number(name.split(' ')[1]) - 1)) / count);
  for (const [microbe, metabolite] of rows.slice(0, 15))
    expect(factorOf(microbe, 8)).toBe(factorOf(metabolite, 12));
  await page.getByRole('slider', { name: 'Threshold' }).press('Home');
  await expect(page.getByRole('slider', { name: 'Threshold' })).toHaveAttribute(
    'aria-valuetext',
    /^10 links/,
  );
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
});
