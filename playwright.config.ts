import { defineConfig } from '@playwright/test';
import { findChromium } from './src/cli/chromium.ts';

const PORT = Number(process.env.CREDENCE_TEST_PORT ?? 4317);

export default defineConfig({
  testDir: 'e2e',
  timeout: 990_000,
  workers: 1,
  reporter: 'list',
  forbidOnly: Boolean(process.env.CI),
  snapshotPathTemplate: 'e2e/screenshots/{arg}{ext}',
  expect: { timeout: 60_000, toMatchSnapshot: { threshold: 0.1, maxDiffPixelRatio: 0.002 } },
  use: {
    baseURL: `http://localhost:${PORT}`,
    serviceWorkers: 'block',
    viewport: { width: 1440, height: 900 },
    launchOptions: { executablePath: findChromium() },
  },
  projects: [
    {
      name: 'webgpu',
      testMatch: ['county-map.spec.ts', 'device.spec.ts', 'flow.spec.ts'],
      use: { launchOptions: { executablePath: findChromium(), args: ['--enable-unsafe-webgpu'] } },
    },
    { name: 'no-adapter', testIgnore: ['gallery.spec.ts', 'package.spec.ts'] },
    { name: 'package', testMatch: 'package.spec.ts' },
    // The pictures that these tests compare are the ones that the gallery shows.
    {
      name: 'gallery',
      fullyParallel: true,
      testMatch: 'gallery.spec.ts',
      snapshotPathTemplate: 'public/gallery/{arg}{ext}',
    },
  ],
  webServer: { command: `npx vite preview --port ${PORT} --strictPort`, port: PORT },
});
