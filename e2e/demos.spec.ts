// Every demo opens from its card and starts to train. gallery.spec.ts trains each to its end.
import { expect } from '@playwright/test';
import { groups } from 'd3';
import { demos } from '../src/ui/gallery/demos';
import { serveChameleon, test } from './page';

async function expectTraining(page, { id, notebook }) {
  await page.locator(`.card[href="#demo=${id}"]`).click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(notebook.title);
  const run = page.getByTestId('run').first();
  const stepped = run.getByRole('status').filter({ hasText: /step [1-9]/ });
  const trained = run.and(page.locator('[data-status=solving], [data-status=done]'));
  await expect(stepped.or(trained).or(page.getByRole('alert')).first()).toBeVisible({ timeout: 240_000 });
  expect(await page.getByRole('alert').allTextContents()).toEqual([]);
}

const chameleon = demos.find(({ id }) => id === 'chameleon');
const bundled = demos.filter((demo) => demo !== chameleon);

// A new page costs more than a demo's first steps, so the demos of one question share theirs.
for (const [question, members] of groups(bundled, (demo) => demo.question)) {
  test(`the demos of “${question}” start to train`, async ({ page }) => {
    await page.goto('/#new');
    for (const demo of members) await test.step(demo.id, () => expectTraining(page, demo));
  });
}

test('the Wikipedia demo downloads its graph and starts to train', async ({ page }) => {
  await serveChameleon(page);
  await page.goto('/#new');
  await expectTraining(page, chameleon);
});
