// Runs twice: on WebGPU, and in a browser without an adapter.
import { expect } from '@playwright/test';
import { figure, scoresOf, settled, test, untilDone } from './page';

test('particles flow from the prior to the posterior', async ({ page }, { project }) => {
  const hasAdapter = project.name === 'webgpu';
  await page.goto(`/${hasAdapter ? '?backend=webgpu' : ''}#demo=ledh`);
  await untilDone(page);
  expect(Number(await page.getByTestId('backend').getAttribute('data-dispatches')) > 0).toBe(hasAdapter);
  const [{ rmse: flow }, { rmse: kalman }] = [
    await scoresOf(page, 'Localised Daum–Huang flow'),
    await scoresOf(page, 'Extended Kalman filter'),
  ];
  expect(Math.abs(flow / kalman - 1)).toBeLessThan(0.1);

  const widthAt = async (stage) => {
    await page.getByRole('slider', { name: 'Pseudo-time' }).fill(stage);
    await expect(page.getByText(`step ${stage} of 29`)).toBeVisible();
    const dots = figure(page, 'Paths and 90% ellipses').locator('circle[r="1.8"]');
    await settled(page);
    await expect(dots).toHaveCount(30);
    const xs = await dots.evaluateAll((all) => all.map((dot) => dot.cx.baseVal.value));
    return Math.max(...xs) - Math.min(...xs);
  };
  await page.getByRole('slider', { name: 'Time', exact: true }).fill('0');
  // The prior's sd is 1.5, and the ranges are read to 0.15.
  const prior = await widthAt('0');
  await expect.poll(async () => prior / (await widthAt('28'))).toBeGreaterThan(4);
});
