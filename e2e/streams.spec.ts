import { expect } from '@playwright/test';
import { test, untilDone } from './page';

const live = (page) => page.getByRole('region', { name: 'Live stream' });
const samples = async (page) => Number(await live(page).getAttribute('data-samples'));
const errors = async (page) => (await live(page).getByRole('cell').allTextContents()).map(Number);

test('a live stream plays and pauses; it beats persistence, and a reversal surprises it', async ({
  page,
}) => {
  await page.goto('/#demo=pointer');
  await untilDone(page);
  await live(page).getByRole('radio', { name: 'Simulation' }).check();
  await live(page).getByLabel('Speed').fill('5');
  await live(page).getByRole('button', { name: 'Play' }).click();
  await expect.poll(() => samples(page), { timeout: 120_000 }).toBeGreaterThan(400);
  const [own, persistence] = await errors(page);
  expect(own).toBeLessThan(0.6 * persistence);

  await live(page).getByLabel('Keep learning').selectOption('false');
  await live(page).getByRole('button', { name: 'Reverse' }).click();
  await expect.poll(async () => (await errors(page))[0]).toBeGreaterThan(persistence);
  await live(page).getByRole('button', { name: 'Pause' }).click();
  await page.waitForTimeout(1000);
  const held = await samples(page);
  await page.waitForTimeout(500);
  expect(await samples(page)).toBe(held);
});

test('the pointer is the data, and a field and forecasts take shape', async ({ page }) => {
  await page.goto('/#demo=pointer');
  await untilDone(page);
  const plane = live(page).getByRole('img', { name: 'The stream in its plane' });
  const { x, y, width, height } = await plane.boundingBox();
  for (let i = 0; (await samples(page)) < 60; i++)
    await page.mouse.move(x + width / 2 + 120 * Math.cos(i / 8), y + height / 2 + 120 * Math.sin(i / 8));
  await expect(plane.locator('path')).toHaveCount(17 * 11);
  await expect(plane.locator('polyline')).toHaveCount(2 + 12);
});
