import { spawnSync } from 'node:child_process';
import { InputError } from '../src/data/errors';

/** A peer's training step: what it computed at the start, and how long a step takes. */
export interface TimedPeer {
  value: number;
  gradient: number[];
  milliseconds: number;
  version: string;
}

/** Runs a peer script on one thread, with JSON in and out. */
export function runPython<Result>(script: string, needs: string, input: unknown): Result {
  const candidates = [process.env.PYTHON ?? 'python3', '/usr/bin/python3'];
  const python = candidates.find((command) => spawnSync(command, ['-c', `import ${needs}`]).status === 0);
  if (!python)
    throw new InputError(
      `The benchmark needs Python with ${needs} (Debian: python3-${needs}); PYTHON names another interpreter`,
    );
  const { status, stdout, stderr } = spawnSync(python, [script], {
    input: JSON.stringify(input, (_, value: unknown) =>
      ArrayBuffer.isView(value) ? [...(value as Float64Array)] : value,
    ),
    encoding: 'utf8',
    env: { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' },
  });
  if (status !== 0) throw new Error(`${script} failed:\n${stderr}`);
  return JSON.parse(stdout) as Result;
}
