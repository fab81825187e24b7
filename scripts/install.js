// Installs the dependencies if any that the lockfile pins is missing or has another version.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

const isInstalled = ([folder, { version, optional }]) =>
  folder === '' ||
  optional ||
  (existsSync(`${folder}/package.json`) && readJson(`${folder}/package.json`).version === version);

if (!Object.entries(readJson('package-lock.json').packages).every(isInstalled)) {
  const { status } = spawnSync('npm ci --include=dev --no-audit --no-fund', {
    stdio: 'inherit',
    shell: true,
  });
  process.exitCode = status ?? 1;
}
