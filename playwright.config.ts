import { defineConfig, type LaunchOptions } from '@playwright/test';
import { findChromium } from './src/cli/chromium.ts';

const PORT = Number(process.env.CREDENCE_TEST_PORT ?? 4317);

/**
 * Chromium draws its address bar's menus as pages, which take a second to load in every new context.
 * This list replaces Playwright's, so it repeats those that steady the page or keep the browser off the network.
 */
const FEATURES_OFF = [
  'WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup',
  'AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,PaintHolding',
  'AimEnabled,LensOverlay,MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PreconnectToSearch',
];
const launchWith = (...args: string[]): LaunchOptions => ({
  executablePath: findChromium(),
  args: [`--disable-features=${FEATURES_OFF.join()}`, ...args],
});
const WITH_ADAPTER = { launchOptions: launchWith('--enable-unsafe-webgpu') };

export default defineConfig({
  testDir: 'e2e',
  timeout: 990_000,
  workers: 2,
  fullyParallel: true,
  reporter: 'list',
  forbidOnly: Boolean(process.env.CI),
  snapshotPathTemplate: 'e2e/screenshots/{arg}{ext}',
  expect: { timeout: 60_000, toMatchSnapshot: { threshold: 0.1, maxDiffPixelRatio: 0.002 } },
  use: {
    baseURL: `http://localhost:${PORT}`,
    serviceWorkers: 'block',
    viewport: { width: 1440, height: 900 },
    launchOptions: launchWith(),
  },
  // A test with @long in its tags, or in its project's name, is left to npm run test:long.
  projects: [
    { name: 'webgpu', testMatch: ['device.spec.ts', 'flow.spec.ts', 'lost-gpu.spec.ts'], use: WITH_ADAPTER },
    { name: 'webgpu @long', testMatch: 'county-map.spec.ts', use: WITH_ADAPTER },
    { name: 'no-adapter', testIgnore: ['gallery.spec.ts', 'lost-gpu.spec.ts', 'package.spec.ts'] },
    { name: 'package @long', testMatch: 'package.spec.ts', fullyParallel: false },
    // The pictures that these tests compare are the ones that the gallery shows.
    {
      name: 'gallery',
      testMatch: 'gallery.spec.ts',
      snapshotPathTemplate: 'public/gallery/{arg}{ext}',
    },
  ],
  webServer: { command: `npx vite preview --port ${PORT} --strictPort`, port: PORT },
});
