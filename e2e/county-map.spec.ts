// Runs twice: on WebGPU, and in a browser without an adapter. Both must give the same pictures.
import { expect } from '@playwright/test';
import { drag, pictureOf, recordStatuses, scoresOf, test, untilDone, valuesOf } from './page';

const OSBORNE_KANSAS = '20141';

test('the county map trains as it opens, and follows the brush', async ({ page }, { project }) => {
  const hasAdapter = project.name.startsWith('webgpu');
  const newStatuses = await recordStatuses(page);
  // On a software adapter, auto would choose the CPU.
  await page.goto(hasAdapter ? '/?backend=webgpu' : '/');
  await untilDone(page);
  expect(await newStatuses()).toContain('training');

  const badge = page.getByTestId('backend');
  await expect(badge).toContainText(
    hasAdapter ? 'WebGPU on' : 'WebAssembly on the CPU: this browser offers no WebGPU adapter',
  );
  const dispatches = Number(await badge.getAttribute('data-dispatches'));
  // Each of the 500 steps takes at least its four sparse products.
  expect(hasAdapter ? dispatches > 2000 : dispatches === 0).toBe(true);

  const scores = await scoresOf(page, 'Deep GMRF');
  // The rates themselves have a standard deviation of 0.033.
  expect(scores.rmse).toBeLessThan(0.022);
  expect(Math.abs(scores.coverage - 90)).toBeLessThan(4);
  for (const baseline of ['Label propagation', 'Intrinsic GMRF'])
    expect((await scoresOf(page, baseline)).rmse).toBeLessThan(0.022);
  expect(await pictureOf(page, 'Posterior mean')).toMatchSnapshot('counties-mean.png');
  expect(await pictureOf(page, 'Uncertainty')).toMatchSnapshot('counties-uncertainty.png');
  const before = await valuesOf(page, 'Uncertainty');

  await drag(page, [
    [0.4, 0.4],
    [0.56, 0.4],
    [0.56, 0.48],
    [0.4, 0.48],
    [0.4, 0.56],
    [0.56, 0.56],
  ]);
  await expect.poll(newStatuses).toContain('solving');
  // The run may be done with one part of the stroke before it hears of the next.
  await expect(async () => {
    await untilDone(page);
    expect((await valuesOf(page, 'Uncertainty')).get(OSBORNE_KANSAS)).toBeGreaterThan(
      1.3 * before.get(OSBORNE_KANSAS),
    );
    expect(await pictureOf(page, 'Posterior mean')).toMatchSnapshot('counties-brushed-mean.png');
    expect(await pictureOf(page, 'Uncertainty')).toMatchSnapshot('counties-brushed-uncertainty.png');
  }).toPass({ timeout: 600_000 });
});
