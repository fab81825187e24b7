// Each view in both themes, on a desktop and a phone.
import AxeBuilder from '@axe-core/playwright';
import { expect } from '@playwright/test';
import { figure, settled, test, untilDone } from './page';

const LOOKS = ['light', 'dark'].flatMap((colorScheme) =>
  [1280, 390].map((width) => ({ colorScheme, width })),
);

async function expectLooks(page, views) {
  // It would otherwise say why this browser has no GPU.
  const mask = [page.getByTestId('backend')];
  for (const { colorScheme, width } of LOOKS) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 900 });
    for (const [name, view] of Object.entries(views)) {
      await view.scrollIntoViewIfNeeded();
      await settled(page);
      // An empty plot differs in well over half a percent of its pixels.
      // A resized canvas is blank until its own task has painted it, which a busy machine delays.
      await expect(async () =>
        expect(await view.screenshot({ mask })).toMatchSnapshot(`${name}-${colorScheme}-${width}.png`, {
          threshold: 0.15,
          maxDiffPixelRatio: 0.003,
        }),
      ).toPass({ timeout: 20_000 });
    }
    if (width === 390) continue;
    const { violations } = await new AxeBuilder({ page }).analyze();
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 150)}`)).toEqual([]);
  }
}

test('the first page and the gallery', async ({ page }) => {
  await page.goto('/');
  await untilDone(page);
  await expectLooks(page, {
    notebook: page.locator('.overview'),
    calibration: figure(page, 'Calibration'),
    gallery: page.locator('.cards:has([href="#demo=svmc"])'),
  });
});

test('a filter’s views, while the notebook is being edited', async ({ page }) => {
  await page.goto('/#demo=ledh');
  await untilDone(page);
  await page.getByRole('button', { name: 'Edit cells' }).click();
  await expectLooks(page, {
    plane: figure(page, 'Paths and 90% ellipses'),
    band: figure(page, 'One state'),
    cell: page.locator('[data-cell=data]'),
  });
});

test('a heat map, the switches and a comparison', async ({ page }) => {
  await page.goto('/#demo=ekf-gmm');
  await untilDone(page);
  await page.getByRole('button', { name: 'Compare with the baselines' }).click();
  await expect(page.locator('[data-status=done]')).toHaveCount(2, { timeout: 120_000 });
  await expectLooks(page, {
    heat: figure(page, 'All states, as estimated'),
    switches: figure(page, 'Noise mode'),
    compare: figure(page, 'RMSE of the states'),
  });
});
