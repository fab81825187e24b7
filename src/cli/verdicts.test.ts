import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { nodeVerdicts } from './verdicts';

test('each adapter keeps its own verdict, whatever its name holds', async () => {
  const parent = mkdtempSync(join(tmpdir(), 'credence-'));
  onTestFinished(() => rmSync(parent, { recursive: true }));
  const folder = join(parent, 'devices');
  await nodeVerdicts(folder).write('Mesa 24.1 (llvm/17)', { version: 1, failures: ['Reductions'] });
  await nodeVerdicts(folder).write('other', { version: 1, failures: [] });
  expect(await nodeVerdicts(folder).read('Mesa 24.1 (llvm/17)')).toEqual({
    version: 1,
    failures: ['Reductions'],
  });
  expect(readdirSync(folder)).toHaveLength(2);
});
