import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { workspace } from '../../test/command';
import { lagRows } from '../../test/dynamics-methods';

const { credence } = workspace({});
const SMALL = 'stream oenvi --set inducing=6 states=2 particles=20';
const rows = lagRows(40).map(({ t, u, y }) => [t, u, y.toFixed(3)]);
const text = (some, header = 'time,u,y') => `${[header, ...some].join('\n')}\n`;
const clean = await credence(SMALL, text(rows));

test('each line gets a prediction, and the scores stand beside the baselines', () => {
  expect(
    clean.stdout
      .trim()
      .split('\n')
      .map((line) => line.split(',').slice(0, 2).join()),
  ).toEqual(['time,column', ...rows.map(([t]) => `${t},y`)]);
  expect([clean.code, clean.stderr]).toEqual([
    0,
    expect.stringMatching(/^one-step RMSE.*persistence .*running ARX [\d.]+\n$/),
  ]);
});

test.each([
  [
    'semicolons, decimal commas and CRLF',
    text(rows).replaceAll(',', ';').replaceAll('.', ',').replaceAll('\n', '\r\n'),
  ],
  ['a mark, a title, a comment and no last line ending', `\ufeffBench 3\n# logged\n\n${text(rows).trim()}`],
  ['UTF-16 with tabs', Buffer.from(`\ufeff${text(rows).replaceAll(',', '\t')}`, 'utf16le')],
])('%s give the same result', async (_, input) => {
  expect((await credence(SMALL, input)).stdout).toBe(clean.stdout);
});

test('JSON lines give JSON lines, with a forecast on request', async () => {
  const { stdout } = await credence(
    `${SMALL} --ahead 2`,
    rows.map(([time, u, y]) => JSON.stringify({ time, u, y: Number(y) })).join('\n'),
  );
  const { prediction, forecast, state } = JSON.parse(stdout.trim().split('\n').at(-1));
  expect(clean.stdout).toContain(`39,y,${prediction.y.mean},${prediction.y.sd}\n`);
  expect([forecast.length, state.mean.length]).toEqual([2, 2]);
});

test('a bad line is reported with its number and skipped, and the model survives it', async () => {
  const { code, stdout, stderr } = await credence(
    SMALL,
    text(rows.toSpliced(20, 0, '20,1,oops', '20,1', '20,1,1e200', 'x'.repeat(2e6))),
  );
  expect([code, stdout]).toEqual([0, clean.stdout]);
  expect(stderr.match(/line \d+/g)).toEqual(['line 22', 'line 23', 'line 24', 'line 25']);
});

test('a saved stream goes on where it stopped', async () => {
  await credence(`${SMALL} --save s.json`, text(rows.slice(0, 25)));
  const { stdout } = await credence('stream oenvi --resume s.json', text(rows.slice(25)));
  expect(stdout.split('\n').slice(1)).toEqual(clean.stdout.split('\n').slice(26));
});

test.each([
  ['stream envi', 'for a stream choose one of oenvi'],
  ['stream oenvi --target heat', 'there is no column "heat"'],
])('%s is refused', async (line, message) => {
  expect(await credence(line, text(rows))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});

test('it answers a line before the next comes, and a closed pipe ends it quietly', async () => {
  const child = spawn(process.execPath, ['bin/credence.js', ...SMALL.split(' ')]);
  let stderr = '';
  child.stderr.on('data', (chunk) => (stderr += chunk));
  child.stdin.write(text(rows.slice(0, 1)));
  expect(String(await once(child.stdout, 'data'))).toContain('0,y,');
  child.stdout.destroy();
  child.stdin.write(text(rows.slice(1, 5), ''));
  expect([(await once(child, 'close'))[0], stderr]).toEqual([0, '']);
});

test('a bad first value does not decide the columns', async () => {
  expect((await credence(SMALL, text(['0,1,#DIV/0!', ',,', ...rows]))).stdout).toBe(clean.stdout);
});
