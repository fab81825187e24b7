import react from '@vitejs/plugin-react';
import { defineConfig } from 'vitest/config';
import { airportDelays } from './scripts/vite/airport-delays.ts';
import { assemblyScript } from './scripts/vite/assemblyscript.ts';
import { counties } from './scripts/vite/counties.ts';
import { LongestFirst } from './scripts/vite/longest-first.ts';
import { ownMethods } from './scripts/vite/own-methods.ts';
import { staticSite } from './scripts/vite/static-site.ts';
import { vegaDatasets } from './scripts/vite/vega-datasets.ts';
import { ISOLATION } from './src/cli/isolation.ts';

const corePlugins = () => [assemblyScript(), counties(), airportDelays(), vegaDatasets(), ownMethods()];
// Compiling the kernels takes most of a build, by design.
const checks = { pluginTimings: false };

// The engine builds its ops as it loads, so a bundler would keep it whole for one import. The page needs only its random numbers.
const treeshake = { moduleSideEffects: [{ test: /src[\\/]engine[\\/]/, sideEffects: false }] };

const ENTRIES = {
  cli: 'src/cli/main.ts',
  'sweep-worker': 'src/cli/sweep/worker.ts',
  index: 'src/cli/library.ts',
  browser: 'src/ui/library.ts',
  engine: 'src/library/engine.ts',
};

// `vite build` makes the page in dist/, and `vite build --ssr` the command and the library in build/.
export default defineConfig(({ isSsrBuild }) => ({
  base: './',
  plugins: [...corePlugins(), react(), isSsrBuild ? [] : staticSite()],
  // Isolation lets WebAssembly use threads. The built page is previewed without it, as most static hosts serve it.
  server: { headers: ISOLATION },
  preview: { headers: {} },
  worker: { format: 'es', plugins: corePlugins, rolldownOptions: { checks } },
  // Node 20 and Safari cannot run `using` as it is written.
  oxc: { target: 'es2023' },
  // Found only once a worker or a lazy view asks for them, which would reload the page under its user.
  optimizeDeps: { entries: ['index.html', 'src/ui/**/*.worker.ts'] },
  build: isSsrBuild
    ? {
        target: 'es2023',
        outDir: 'build',
        copyPublicDir: false,
        rolldownOptions: { checks, input: ENTRIES },
      }
    : { target: 'es2023', chunkSizeWarningLimit: 1200, rolldownOptions: { checks, treeshake } },
  test: {
    include: ['src/**/*.test.ts', 'scripts/**/*.test.ts'],
    testTimeout: 600_000,
    // A worker keeps its modules, its device and its compiled shaders from one file to the next.
    isolate: false,
    sequence: { sequencer: LongestFirst },
    tags: [{ name: 'long', description: 'Left to npm run test:long', timeout: 1_800_000 }],
    setupFiles: ['test/setup.ts'],
  },
}));
