import { expect } from '@playwright/test';
import { readFileSync } from 'node:fs';
import { chooseMethod, downloadFrom, drag, drop, figure, runStale, test, untilDone } from './page';

const PAIRS = readFileSync('test/fixtures/molecules/pairs.sdf', 'utf8');

test('dropped shapes train both methods, and a typed molecule takes shape and turns', async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 900 });
  await page.goto('/#demo=descriptor-ridge');
  await drop(page, { 'known.sdf': PAIRS, 'asked.smi': 'CCCO <b>propanol</b>\nC1CC broken\n' });
  const step = page.getByRole('region', { name: 'How the files were read' });
  await expect(step).toContainText('8 shapes of up to 21 atoms; 1 molecule to sample');
  await expect(step).toContainText('asked.smi, line 2');
  await expect(figure(page, 'Your molecules')).toContainText('neopentanol');
  await chooseMethod(page, 'SubGDiff');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Your data: known.sdf');
  await page.getByLabel('Steps', { exact: true }).fill('400');
  await page.getByText('More settings').click();
  await page.getByLabel('Batch', { exact: true }).fill('4');
  await page.getByLabel('Batch', { exact: true }).blur();
  await runStale(page);
  await untilDone(page);

  const sdf = String(await downloadFrom(page, page.getByRole('button', { name: 'Download conformers.sdf' })));
  expect(sdf.split('\n').slice(0, 4).with(1, '')).toEqual([
    '<b>propanol</b>',
    '',
    '',
    expect.stringMatching(/^ 12 11/),
  ]);
  await expect(figure(page, 'GeoDiff')).toContainText(/RMSD \d\.\d\d Å/);

  const box = page.getByRole('textbox', { name: 'SMILES' });
  for (const [smiles, cause] of [
    ['CC(', 'not valid SMILES'],
    ['CBr', 'the element Br'],
  ]) {
    await box.fill(smiles);
    await box.press('Enter');
    await expect(page.getByRole('alert')).toContainText(cause);
  }
  await box.fill('NCCO');
  await box.press('Enter');
  await expect(page.getByRole('application', { name: /^GeoDiff: NCCO/ })).toBeVisible();
  await expect(page.getByRole('slider', { name: 'Denoising' })).toHaveAttribute('aria-valuetext', 't = 0');

  const view = page.getByRole('application').first();
  const pictures = [await view.innerHTML()];
  await view.press('ArrowRight');
  pictures.push(await view.innerHTML());
  await drag(page, [
    [0.3, 0.5],
    [0.6, 0.7],
  ]);
  expect(new Set([...pictures, await view.innerHTML()]).size).toBe(3);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);

  await page.getByLabel('Molecule').first().selectOption({ index: 0 });
  await expect(figure(page, 'GeoDiff')).toContainText('RMSD');
  const bond = page.getByRole('combobox', { name: 'Bond' });
  await figure(page, 'Cut a bond').scrollIntoViewIfNeeded();
  const stick = await figure(page, 'Cut a bond')
    .locator('[data-bond]:not([data-bond="0"])')
    .last()
    .boundingBox();
  await page.mouse.click(stick.x + stick.width / 2, stick.y + stick.height / 2);
  await expect(bond).not.toHaveValue('0');
});

test('a dropped table of SMILES and classes gets a probability for its empty rows', async ({ page }) => {
  const smiles = ['C', 'CC', 'CCC', 'CC(C)', 'NCC', 'FC'].flatMap((stem) =>
    ['C', 'O', 'CO', 'N', 'OC'].map((end) => stem + end),
  );
  const rows = smiles.map((one, i) => `m${i},${one},${one.includes('O') ? 'yes' : 'no'}\n`);
  await page.goto('/#demo=descriptor-ridge');
  await drop(page, { 'assay.csv': `name,smiles,wet\n${rows.join('')}new,CCCCO,\n` });
  await chooseMethod(page, 'Descriptor ridge');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Your data: assay.csv');
  await untilDone(page);
  await expect(page.getByRole('table', { name: 'Scores' })).toContainText('the probability of "yes"');
  const csv = String(await downloadFrom(page, page.getByRole('button', { name: 'Download predictions' })));
  const [name, p] = csv.trim().split('\n').at(-1).split(',');
  expect([name, Number(p) > 0.7]).toEqual(['new', true]);
});
