import AxeBuilder from '@axe-core/playwright';
import { expect } from '@playwright/test';
import { chooseMethod, downloadFrom, drag, drop, figure, test, untilDone, valuesOf } from './page';

const SITES = 'id,longitude,latitude\n<i>a,10.1,59.9\nb,10.4,60\nc,10.2,60.2\n';
const readings = (last) =>
  [
    'time,<i>a,b,c',
    ...Array.from({ length: 30 }, (_, t) => `${t},${t},${t === 7 ? '' : 2 * t},${50 - t}`),
    ...last,
  ].join('\n');
const predictionsOf = async (page) =>
  String(await downloadFrom(page, page.getByRole('button', { name: 'Download predictions' })));

test('empty rows at the end are forecast, at phone width', async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 800 });
  await page.goto('/#demo=interpolation');
  await drop(page, { 'levels.csv': readings(['30,,,', '31,,,']), 'gauges.csv': SITES });
  await chooseMethod(page, 'Persistence');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Your data: levels.csv');
  await untilDone(page);
  expect(await predictionsOf(page)).toContain('\n31,c,21,');
  await expect(figure(page, 'Site <i>a')).toBeVisible();
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
});

test('dropped readings have their gaps filled, a box by mouse or keyboard hides or reveals more, and Play moves the time', async ({
  page,
}) => {
  // Five columns and three rows of sites, 217 of the map's 900 × 580 units apart, with c2r1 in the middle.
  const places = [0, 1, 2, 3, 4].flatMap((x) => [0, 1, 2].map((y) => [`c${x}r${y}`, x, y]));
  places[0][0] = '<i>a';
  const rows = Array.from({ length: 30 }, (_, t) => [
    t,
    t === 7 ? '' : 2 * t,
    ...places.slice(1).map(([, x, y]) => Math.sin(t + x + 5 * y)),
  ]);
  await page.goto('/#demo=interpolation');
  await drop(page, {
    'levels.csv': [['time', ...places.map(([id]) => id)], ...rows].join('\n'),
    'gauges.csv': ['id,x,y', ...places].join('\n'),
  });
  await chooseMethod(page, 'Linear interpolation');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Your data: levels.csv');
  await untilDone(page);
  const filled = (await predictionsOf(page)).split('\n').find((row) => row.startsWith('7,<i>a,'));
  expect(Number(filled.split(',')[2])).toBeCloseTo(14, 9);
  await expect(page.locator('section.run i')).toHaveCount(0);

  const time = page.getByRole('slider', { name: 'Time' });
  const span = page.getByRole('slider', { name: 'For' });
  const map = page.getByRole('application').first();
  const press = async (...keys) => {
    await map.focus();
    for (const key of keys) await page.keyboard.press(key);
  };
  const hiddenAt = async (row) => {
    await time.fill(String(row));
    const values = await valuesOf(page, 'Readings (grey is hidden)');
    return [...values.keys()].filter((id) => Number.isNaN(values.get(id)));
  };
  const dragBox = async (...corners) => {
    await map.scrollIntoViewIfNeeded();
    await drag(page, corners);
  };
  await page.getByLabel('Beside it').selectOption({ label: 'Standard deviation' });
  const usual = await hiddenAt(10);
  await span.fill('4');
  await page.getByText('Reveals').click();
  await dragBox([0.005, 0.01], [0.995, 0.99]);
  expect(await hiddenAt(10)).toEqual([]);

  await page.getByText('Hides', { exact: true }).click();
  await span.fill('2');
  await dragBox([0.8, 0.6], [0.4, 0.05]);
  const boxed = ['c2r1', 'c2r2', 'c3r1', 'c3r2'];
  expect([await hiddenAt(13), await hiddenAt(12)]).toEqual([[], boxed]);
  await expect
    .poll(async () => {
      const sd = await valuesOf(page, 'Standard deviation');
      return sd.get('c3r2') > sd.get('c4r2');
    })
    .toBe(true);

  await time.fill('13');
  const across = ['ArrowLeft', 'ArrowUp', 'Space', 'ArrowRight', 'ArrowRight', 'ArrowDown', 'ArrowDown'];
  await press(...across, 'Escape', 'Space');
  expect(await hiddenAt(13)).toEqual([]);
  await press(...across, 'Space');
  expect(await hiddenAt(13)).toEqual(['c2r1']);
  await page.getByRole('button', { name: 'Undo boxes' }).click();
  expect(await hiddenAt(10)).toEqual(usual);
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);

  const start = await time.inputValue();
  await page.getByRole('button', { name: 'Play' }).click();
  await expect(time).not.toHaveValue(start);
});

test('the wind’s knob changes the true stencil, and the learned one follows', async ({ page }) => {
  await page.goto('/#demo=st-dgmrf');
  await page.getByLabel('Wind along x').fill('1.2');
  await page.keyboard.press('Tab');
  const weightAt = async (title, offset) => {
    const csv = await downloadFrom(page, figure(page, title).getByRole('button', { name: 'Save as CSV' }));
    return Number(String(csv).match(new RegExp(`^${offset},(.*)`, 'm'))[1]);
  };
  await expect(figure(page, 'True stencil')).toBeVisible();
  await expect(page.getByLabel('Wind along y')).toBeFocused();
  // A row is y, x, weight. The wind now blows up and to the right, so the weights are positive below and to the left.
  await expect.poll(() => weightAt('True stencil', '0,-1')).toBeCloseTo(0.302698, 5);
  expect(await weightAt('True stencil', '1,0')).toBeCloseTo(-0.264861, 5);
  await expect.poll(() => weightAt('Learned stencil', '0,-1')).toBeGreaterThan(0.2);
  const arrows = await downloadFrom(
    page,
    figure(page, 'Learned wind').getByRole('button', { name: 'Save as CSV' }),
  );
  expect(String(arrows).match(/^true,/gm)).toHaveLength(16);
  await expect(page.getByText('On 216 hidden readings')).toBeVisible();
});
