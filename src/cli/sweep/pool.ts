import { fork, type ChildProcess } from 'node:child_process';
import { join } from 'node:path';
import type { Trial } from '../../notebook/compare';
import type { Answer, Setting } from './worker';

const WORKER = join(import.meta.dirname, 'sweep-worker.js');

function start(setting: Setting): ChildProcess {
  const child = fork(WORKER, { serialization: 'advanced', stdio: ['ignore', 'ignore', 'inherit', 'ipc'] });
  child.send(setting);
  return child;
}

function ask(child: ChildProcess, trial: Trial): Promise<Answer> {
  return new Promise<Answer>((resolve) => {
    const fail = (cause: string): void => resolve({ fault: cause, isInInput: false });
    child.on('message', resolve);
    child.removeAllListeners('error').on('error', (error) => fail(error.message));
    child.on('exit', (code, signal) =>
      fail(`its process ended with ${signal ?? `code ${code}`}, perhaps for lack of memory`),
    );
    child.send(trial);
  }).finally(() => ['message', 'exit'].forEach((event) => child.removeAllListeners(event)));
}

/** Each process takes the next trial when it is free. One that fails is replaced. */
export async function runInProcesses(
  count: number,
  setting: Setting,
  trials: readonly (readonly [key: string, trial: Trial])[],
  onAnswer: (key: string, trial: Trial, answer: Answer) => Promise<void>,
): Promise<void> {
  const waiting = trials.values();
  const work = async (): Promise<void> => {
    let child: ChildProcess | undefined;
    try {
      for (const [key, trial] of waiting) {
        child ??= start(setting);
        const answer = await ask(child, trial);
        await onAnswer(key, trial, answer);
        if ('outcome' in answer) continue;
        child.kill();
        child = undefined;
      }
    } finally {
      child?.kill();
    }
  };
  await Promise.all(Array.from({ length: count }, work));
}
