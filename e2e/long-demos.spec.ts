import { expect } from '@playwright/test';
import { demos } from '../src/ui/gallery/demos';
import { LONG_DEMOS } from './long-demos';
import { serveChameleon, test } from './page';

for (const id of LONG_DEMOS) {
  test(`the ${id} demo starts to train`, async ({ page }) => {
    if (id === 'chameleon') await serveChameleon(page);
    await page.goto(`/#demo=${id}`);
    const { title } = demos.find((demo) => demo.id === id).notebook;
    await expect(page.getByRole('heading', { level: 1 })).toHaveText(title);
    const stepped = page.getByRole('status').filter({ hasText: /step [1-9]/ });
    const over = page.locator('[data-status=done]').or(page.getByRole('alert'));
    await stepped.or(over).first().waitFor();
    expect(await page.getByRole('alert').allTextContents()).toEqual([]);
  });
}
