import { expect } from '@playwright/test';
import { classDemos } from '../src/ui/gallery/classes';
import { dynamicsDemos } from '../src/ui/gallery/dynamics';
import { comparisonDemo } from '../src/ui/gallery/dynamics/comparison';
import { linkDemos } from '../src/ui/gallery/links';
import { conformerDemos, propertyDemos } from '../src/ui/gallery/molecules';
import { nodeDemos } from '../src/ui/gallery/node-demos';
import { relationDemos } from '../src/ui/gallery/relations';
import { sensorDemos } from '../src/ui/gallery/sensors';
import { seriesDemos } from '../src/ui/gallery/series-demos';
import { drawFewDrafts, figure, pictureOf, scoresOf, serveChameleon, settled, test, untilDone } from './page';

/** One for each kind of panel. The others are left to `npm run test:long`. */
const USUAL_DEMOS = [
  'graph-dgmrf',
  'bgcn-copy',
  'sig-vae',
  'bayrel',
  'pfpf',
  'envi',
  'st-dgmrf',
  'persistence',
  'descriptor-ridge',
];
const tagsOf = (id) => ({ tag: USUAL_DEMOS.includes(id) ? [] : ['@long'] });

/** The edges of text differ a little between machines. */
const WITH_TEXT = { threshold: 0.15, maxDiffPixelRatio: 0.003 };

async function train(page, id) {
  await page.goto(`/#demo=${id}`);
  await untilDone(page);
  await expect(page.getByRole('table', { name: 'Scores' }).getByRole('cell', { name: '–' })).toHaveCount(0);
}

test.beforeEach(({ page }) => drawFewDrafts(page));

for (const { id, notebook } of nodeDemos.filter((demo) => demo.id !== 'chameleon')) {
  test(`the ${id} demo trains to the picture on its card`, tagsOf(id), async ({ page }) => {
    await page.goto('/#demo=label-propagation');
    await page.getByRole('link', { name: notebook.title }).click();
    await expect(page.getByRole('heading', { level: 1 })).toHaveText(notebook.title);
    await untilDone(page);
    await page.locator('[data-cell=text]').last().scrollIntoViewIfNeeded();
    await expect(page.locator('.katex-display')).toBeVisible();
    expect(await pictureOf(page, 'Posterior mean')).toMatchSnapshot(`${id}.png`);
  });
}

for (const { id } of [
  ...seriesDemos,
  ...dynamicsDemos.filter((demo) => demo !== comparisonDemo),
  ...propertyDemos,
]) {
  test(`the ${id} demo trains to the picture on its card`, tagsOf(id), async ({ page }) => {
    await train(page, id);
    await settled(page);
    const picture = await page.getByTestId('views').locator('.chart').first().screenshot();
    expect(picture).toMatchSnapshot(`${id}.png`, WITH_TEXT);
  });
}

for (const { id } of classDemos) {
  test(`the ${id} demo trains to the picture on its card`, tagsOf(id), async ({ page }) => {
    await train(page, id);
    await expect(page.getByRole('application')).toHaveCount(2);
    await settled(page);
    // A method's own main chart stands first. Without one, the card shows its film, or a baseline's prediction.
    const chart = page.getByTestId('views').locator('.chart').first();
    const hasFilm = (await figure(page, 'Uncertainty').count()) === 0;
    const title = await page
      .getByTestId('maps')
      .getByRole('figure')
      .nth(Number(hasFilm))
      .getAttribute('aria-label');
    const picture = (await chart.count()) > 0 ? await chart.screenshot() : await pictureOf(page, title);
    expect(picture).toMatchSnapshot(`${id}.png`, WITH_TEXT);
  });
}

for (const { id, notebook } of [...linkDemos, ...relationDemos]) {
  test(`the ${id} demo trains to the picture on its card`, tagsOf(id), async ({ page }) => {
    await train(page, id);
    await expect(page.getByRole('table', { name: /^(Candidates for|Partners of)/ })).toBeVisible();
    await settled(page);
    // The card shows the method's own main chart, or else the graph: for a baseline the first picture, and for the others the second.
    const chart = page.getByTestId('views').locator('.chart').first();
    const isBaseline = ['adamic-adar', 'spearman'].includes(
      notebook.cells.find(({ type }) => type === 'run').method,
    );
    if (id === 'bvgae') await page.getByLabel('Beside it').selectOption('Inferred edges');
    const title = await page
      .getByTestId('maps')
      .getByRole('figure')
      .nth(Number(!isBaseline))
      .getAttribute('aria-label');
    const picture =
      !isBaseline && (await chart.count()) > 0 ? await chart.screenshot() : await pictureOf(page, title);
    expect(picture).toMatchSnapshot(`${id}.png`, WITH_TEXT);
  });
}

for (const { id, notebook } of sensorDemos) {
  test(`the ${id} demo trains to the picture on its card`, tagsOf(id), async ({ page }) => {
    await train(page, id);
    await expect(page.getByRole('application')).toHaveCount(2);
    const { method } = notebook.cells.find(({ type }) => type === 'run');
    const title = await page.getByTestId('maps').getByRole('figure').last().getAttribute('aria-label');
    await settled(page);
    // The baselines are best seen at one site, and the others on the map.
    const picture = ['interpolation', 'persistence'].includes(method)
      ? await page.getByTestId('views').locator('.chart').first().screenshot()
      : await pictureOf(page, title);
    expect(picture).toMatchSnapshot(`${id}.png`, WITH_TEXT);
  });
}

for (const { id } of conformerDemos) {
  test(`the ${id} demo trains to the picture on its card`, tagsOf(id), async ({ page }) => {
    await train(page, id);
    await expect(page.getByRole('list', { name: 'Warnings' })).toContainText('force field');
    // Shortly before the end, the fragment that moves still shows.
    if (id === 'subgdiff') await page.getByRole('slider', { name: 'Denoising' }).fill('34');
    await settled(page);
    const picture = await page.getByRole('application').first().screenshot();
    expect(picture).toMatchSnapshot(`${id}.png`, WITH_TEXT);
  });
}

test(
  'the five-ways demo compares its methods under one protocol, and each beats the constant',
  tagsOf('five-ways'),
  async ({ page }) => {
    await page.goto('/#demo=five-ways');
    await untilDone(page);
    const rows = await page.getByRole('region', { name: 'Comparison table' }).locator('tbody tr').all();
    expect(rows).toHaveLength(6);
    for (const row of rows) {
      await expect(row).toContainText('protocol=envi');
      const [rmse, , , , constant] = (await row.getByRole('cell').allTextContents()).map(Number);
      expect(rmse).toBeLessThan(0.6 * constant);
    }
    await settled(page);
    expect(await page.locator('.chart').first().screenshot()).toMatchSnapshot('five-ways.png', WITH_TEXT);
  },
);

test(
  'the Wikipedia demo reaches the published figure, and shows it',
  tagsOf('chameleon'),
  async ({ page }) => {
    await serveChameleon(page);
    await page.goto('/#demo=chameleon');
    await untilDone(page);
    expect((await scoresOf(page, 'Deep GMRF')).rmse).toBeCloseTo(1.589, 1.5);
    expect((await scoresOf(page, 'Deep GMRF, as published')).rmse).toBe(1.589);
    expect((await scoresOf(page, 'Label propagation')).rmse).toBe(2.102);
    expect(await pictureOf(page, 'Posterior mean')).toMatchSnapshot('chameleon.png');
  },
);
