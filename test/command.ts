// Runs the built command, as a user would. `npm test` builds it first.
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { afterAll } from 'vitest';

export const COMMAND = resolve('bin/credence.js');

/** A folder with these files, in which the package is installed. */
export function workspace(files) {
  const folder = mkdtempSync(join(tmpdir(), 'credence-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const write = (name, text) => writeFileSync(join(folder, name), text);
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  const bytes = (name) => new Uint8Array(readFileSync(join(folder, name)));
  write('package.json', '{ "type": "module" }');
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('.'), join(folder, 'node_modules/credence'), 'junction');
  for (const [name, text] of Object.entries(files)) write(name, text);

  const credence = (line, input = '') =>
    new Promise((done) => {
      execFile(process.execPath, [COMMAND, ...line.split(' ')], { cwd: folder }, (error, stdout, stderr) =>
        done({ code: error?.code ?? error?.signal ?? 0, stdout, stderr }),
      )
        .stdin.on('error', () => {})
        .end(input);
    });
  const json = async (line) => {
    const { code, stdout, stderr } = await credence(`${line} --json`);
    if (code !== 0) throw new Error(`exit ${code}: ${stderr}`);
    return JSON.parse(stdout);
  };
  /** What a module prints. */
  const node = async (code) =>
    (await promisify(execFile)(process.execPath, ['--input-type=module', '--eval', code], { cwd: folder }))
      .stdout;
  const rows = (name) =>
    read(name)
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(','));
  return { bytes, credence, folder, json, node, read, rows, write };
}
