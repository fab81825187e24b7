import AxeBuilder from '@axe-core/playwright';
import { expect } from '@playwright/test';
import { strToU8, zipSync } from 'fflate';
import { gridFiles } from '../test/grid-files';
import { chooseMethod, downloadFrom, drop, pictureOf, test, untilDone } from './page';

test('two dropped files are drawn, and their empty values come back as a file', async ({ page }) => {
  const { edges, nodes, truth } = gridFiles();
  await page.goto('/');
  await drop(page, { 'b.csv': nodes, 'a.csv': edges });
  await chooseMethod(page);
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Your data: b.csv');
  await untilDone(page);
  expect(await pictureOf(page, 'Posterior mean')).toMatchSnapshot('own-graph.png');

  const [header, ...lines] = String(
    await downloadFrom(page, page.getByRole('button', { name: 'Download predictions' })),
  )
    .trim()
    .split('\n');
  expect(header).toBe('id,mean,sd');
  const rows = lines.map((line) => line.split(','));
  expect(rows.map(([id]) => id)).toEqual([...truth.keys()]);
  // The values run from 80 to 120.
  expect(Math.max(...rows.map(([id, mean]) => Math.abs(mean - truth.get(id))))).toBeLessThan(5);
});

test('a bad file is named with its line, and can be replaced alone; markup stays text', async ({ page }) => {
  const markup = '<img src=x onerror=alert(1)>';
  await page.goto('/');
  await drop(page, { 'links.csv': 'source,target\na,b\nb,c\nc,d\n' });
  await drop(page, { 'values.csv': `id,target\na,1\nb,${markup}\nc,3\nd,\n` });
  await expect(page.getByRole('alert')).toHaveText(
    `values.csv, line 3, column "target": "${markup}" is not a finite number`,
  );

  await page.getByLabel('Choose files').setInputFiles({
    name: 'values.csv',
    mimeType: 'text/csv',
    buffer: Buffer.from(`id,target\na,1\nb,2\nc,3\nd,\n${markup},\n`),
  });
  await chooseMethod(page);
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Your data: values.csv');
  await untilDone(page);
  await expect(page.getByRole('rowheader', { name: markup })).toBeVisible();
  await expect(page.locator('article img')).toHaveCount(0);
});

const importStep = (page) => page.getByRole('region', { name: 'How the files were read' });

test('the import step says what it merged, and takes a correction', async ({ page }) => {
  await page.goto('/#doc=data');
  await drop(page, {
    'roads.csv': 'From;To\na;b\nb;a\nb;b\nb;c\nc;d\nd;e\n',
    'towns.csv': 'Town;Rain\na;1,5\nb;-1\nc;2,5\nd;3\ne;\n',
  });
  await expect(importStep(page)).toContainText('5 nodes, 4 edges');
  await expect(importStep(page)).toContainText(/self-loop/);
  await expect(importStep(page)).toContainText('1 empty');
  const card = page.getByRole('group', { name: 'towns.csv', exact: true });
  await card.getByText('Correct how it is read').click();
  await card.getByLabel('Missing marker').fill('-1');
  await card.getByLabel('Missing marker').press('Enter');
  await expect(importStep(page)).toContainText('2 empty');
  expect((await new AxeBuilder({ page }).include('#own').analyze()).violations).toEqual([]);

  await chooseMethod(page, 'Label propagation');
  await untilDone(page);
  const csv = String(await downloadFrom(page, page.getByRole('button', { name: 'Download predictions' })));
  expect(Number(/^b,([^,]+)/m.exec(csv)[1])).toBeCloseTo(2, 3);
});

test('pasted cells with ambiguous dates get a question', async ({ page }) => {
  await page.goto('/#doc=data');
  const cells = 'date\tflow\n01/02/2024\t1\n02/01/2024\t2\n03/03/2024\t4\n04/04/2024\t3\n05/05/2024\t5';
  await page.getByLabel('Paste cells').evaluate((box, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', text);
    box.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
  }, cells);
  await expect(page.getByRole('alert')).toContainText('may have the day or the month first');
  await page.getByRole('button', { name: 'The day comes first' }).click();
  await expect(importStep(page)).toContainText('from 02/01/2024 to 05/05/2024');
});

test('a workbook and a zip archive open in the page, each serving both roles', async ({ page }) => {
  const { edges, nodes } = gridFiles();
  await page.goto('/#doc=data');
  const buffer = Buffer.from(zipSync({ 'a.csv': strToU8(edges), 'b.csv': strToU8(nodes) }));
  await page.getByLabel('Choose files').setInputFiles({ name: 'both.zip', mimeType: '', buffer });
  await expect(importStep(page)).toContainText('144 nodes');
  await page.getByRole('button', { name: 'Start again' }).click();
  await page.getByLabel('Choose files').setInputFiles('test/fixtures/formats/both.xlsx');
  await expect(page.getByRole('group', { name: 'Methods that fit' })).toBeVisible();
});
