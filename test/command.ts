// Runs the built command, as a user would. `npm test` builds it first.
import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll } from 'vitest';

export function workspace(files) {
  const folder = mkdtempSync(join(tmpdir(), 'credence-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const write = (name, text) => writeFileSync(join(folder, name), text);
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  const bytes = (name) => new Uint8Array(readFileSync(join(folder, name)));
  for (const [name, text] of Object.entries(files)) write(name, text);

  const credence = (line, input = '') =>
    new Promise((done) => {
      execFile(
        process.execPath,
        [resolve('bin/credence.js'), ...line.split(' ')],
        { cwd: folder },
        (error, stdout, stderr) => done({ code: error?.code ?? error?.signal ?? 0, stdout, stderr }),
      )
        .stdin.on('error', () => {})
        .end(input);
    });
  const json = async (line) => {
    const { code, stdout, stderr } = await credence(`${line} --json`);
    if (code !== 0) throw new Error(`exit ${code}: ${stderr}`);
    return JSON.parse(stdout);
  };
  const rows = (name) =>
    read(name)
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(','));
  return { bytes, credence, json, read, rows, write };
}
