// The package as a user installs it. This needs the npm registry, so it is left to `npm run test:long`.
import { expect, test } from '@playwright/test';
import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, createServer, preview } from 'vite';
import { blocksOf, TUTORIAL } from '../test/manual';
import { scoresOf, untilDone } from './page';

const NOT_IN_GIT = ['.git', 'node_modules', 'build', 'dist', 'test-results'];
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config)|npm_config_(local_)?prefix|INIT_CWD)/i.test(name),
  ),
);
const shell = (command, cwd) => execSync(command, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

let root;
test.beforeAll(() => void (root = mkdtempSync(join(tmpdir(), 'credence-package-'))));
test.afterAll(() => rmSync(root, { recursive: true }));

function project(name, source, files = {}) {
  const folder = join(root, name);
  mkdirSync(folder);
  for (const [file, text] of Object.entries({ 'package.json': '{ "type": "module" }', ...files }))
    writeFileSync(join(folder, file), text);
  shell(`npm install --prefer-offline --no-audit --no-fund ${source}`, folder);
  return folder;
}

const packed = () =>
  join(
    root,
    JSON.parse(shell(`npm pack --json --ignore-scripts --pack-destination ${root}`, '.'))[0].filename,
  );

function repository() {
  const folder = join(root, 'origin');
  for (const name of readdirSync('.').filter((entry) => !NOT_IN_GIT.includes(entry)))
    cpSync(name, join(folder, name), { recursive: true });
  shell(
    'git init -q && git add -A && git -c user.name=test -c user.email=test@example.invalid commit -qm test',
    folder,
  );
  return `git+${pathToFileURL(folder).href}`;
}

for (const [way, source] of Object.entries({ 'npm pack': packed, 'a git URL': repository })) {
  test(`installed from ${way}, the command, the library and the page work`, async ({ page }) => {
    const folder = project(source.name, source(), { 'example.js': blocksOf('library', 'js')[0] });
    expect(
      readdirSync(join(folder, 'node_modules/credence'))
        .filter((name) => name !== 'node_modules')
        .toSorted(),
    ).toEqual(['LICENSE', 'README.md', 'bin', 'build', 'dist', 'package.json']);
    const { metrics } = JSON.parse(
      shell('npx --no credence run graph-dgmrf --data us-unemployment --json', folder),
    );
    expect(metrics.coverage90).toBeGreaterThan(0.8);
    expect(shell('node example.js', folder)).toContain('Bergen 1200');

    const server = spawn(join(folder, 'node_modules/.bin/credence'), ['serve', '--port', '0']);
    try {
      const [address] = /http:\/\/127\.0\.0\.1:\d+\//.exec(String(await once(server.stdout, 'data')));
      await page.goto(`${address}#demo=label-propagation`);
      await untilDone(page);
      expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
      expect((await page.request.get(`${address}..%2Fpackage.json`)).status()).toBe(404);
    } finally {
      server.kill();
    }
  });
}

const APP = `
import { defineMethod, run, setting, type RunOptions } from 'credence';
import { evaluate, square, tensor, wasmBackend } from 'credence/engine';

defineMethod({
  id: 'constant',
  task: 'node-regression',
  title: 'Constant',
  settings: { level: setting.real(0, 9, 1, { title: 'Level', description: 'The one answer.' }) },
  async *fit({ known }, { level }) {
    const mean = known.map(() => level);
    return { model: { predict: async () => ({ mean, sd: mean, warnings: [] }) }, steps: 0, values: {} };
  },
});
// @ts-expect-error
const wrong: RunOptions = { backend: 'cuda' };

const options: RunOptions = { data: 'us-unemployment', settings: { steps: 100 } };
const trained = await run('graph-dgmrf', options);
const constant = await run('constant', { data: 'us-unemployment', settings: { level: 9 } });
const [nine] = await evaluate(wasmBackend(), square(tensor([3])));
document.title = JSON.stringify([trained.summary.metrics.rmse, constant.summary.metrics.rmse, nine]);
`;

test('a Vite project type-checks against the package, and trains a model in the browser', async ({
  page,
}) => {
  const folder = project('app', packed(), {
    'main.ts': APP,
    'index.html': '<script type="module" src="./main.ts"></script>',
  });
  for (const modules of ['--module nodenext', '--module esnext --moduleResolution bundler'])
    shell(`${resolve('node_modules/.bin/tsc')} --noEmit --strict --target es2022 ${modules} main.ts`, folder);
  await build({ root: folder, configFile: false, logLevel: 'error' });
  const server = await preview({ root: folder, configFile: false, preview: { port: 0 } });
  await page.goto(server.resolvedUrls.local[0]);
  await expect(page)
    .toHaveTitle(/^\[/)
    .finally(() => server.close());
  const [rmse, constantRmse, nine] = JSON.parse(await page.title());
  const { metrics } = JSON.parse(
    shell('npx --no credence run graph-dgmrf --data us-unemployment --set steps=100 --json', folder),
  );
  expect([rmse, nine]).toEqual([expect.closeTo(metrics.rmse, 3), 9]);
  expect(rmse).toBeLessThan(0.8 * constantRmse);
});

test('the method of the tutorial has its form and its scores on the page', async ({ page }) => {
  process.env.CREDENCE_PLUGINS = join(root, 'neighbours.js');
  writeFileSync(process.env.CREDENCE_PLUGINS, TUTORIAL);
  // Vite reloads the page whenever its socket drops or its cache is replaced, so this server has no socket and its own cache.
  const server = await createServer({
    logLevel: 'error',
    cacheDir: join(root, 'cache'),
    server: { port: 0, watch: null, ws: false },
  });
  await server.listen();
  try {
    await page.goto(`${server.resolvedUrls.local[0]}#demo=label-propagation`, { timeout: 300_000 });
    await untilDone(page);
    await page.getByText('More settings').click();
    await page.getByLabel('Method', { exact: true }).selectOption('shrunk-neighbours');
    await expect(page.getByLabel('Steps', { exact: true })).toHaveValue('200');
    await page.getByRole('button', { name: 'Run', exact: true }).click();
    await expect.poll(async () => (await scoresOf(page, 'Shrunk neighbours')).coverage).toBeGreaterThan(80);
  } finally {
    await server.close();
  }
});
