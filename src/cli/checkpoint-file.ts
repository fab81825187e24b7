// A run's checkpoint in its output folder, and the signals that ask for a last one.
import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { takingBreaths } from '../notebook/breaths';
import type { CheckpointStore } from '../notebook/checkpoints';
import { readInput, writeWhole } from './files';

/** Ctrl-C, and what a cluster sends before it ends a job. */
const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** A second signal is not caught, and ends the process at once. */
function listen(): ReturnType<NonNullable<CheckpointStore['listen']>> {
  let isAsked = false;
  const breathe = takingBreaths();
  const stopListening = (): void => SIGNALS.forEach((signal) => process.off(signal, note));
  function note(): void {
    isAsked = true;
    stopListening();
  }
  for (const signal of SIGNALS) process.on(signal, note);
  return { isAsked: () => breathe().then(() => isAsked), [Symbol.dispose]: stopListening };
}

export function checkpointIn(folder: string): CheckpointStore & { clear: () => Promise<void> } {
  const path = join(folder, 'checkpoint.credence');
  return {
    read: async () => (existsSync(path) ? { name: path, bytes: await readInput(path) } : undefined),
    write: (bytes) => writeWhole(path, bytes),
    clear: () => rm(path, { force: true }).catch(() => {}),
    onResume: (message) => void process.stderr.write(`${message}\n`),
    listen,
  };
}
