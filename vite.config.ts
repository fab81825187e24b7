import react from '@vitejs/plugin-react';
import { defineConfig } from 'vitest/config';
import { assemblyScript } from './scripts/vite/assemblyscript.ts';

export default defineConfig({
  plugins: [assemblyScript(), react()],
  oxc: { target: 'es2023' },
  test: { include: ['src/**/*.test.ts'], testTimeout: 120_000, setupFiles: ['test/setup.ts'] },
});
