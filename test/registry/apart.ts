// Runs cases in a process of their own, so that a hang or a crash is one case's fault and the others still run.
import { fork } from 'node:child_process';

/** In seconds of processor time: a run is cut short at its first report after `enough`, and ended at `most`. */
const LIMITS = { wasm: { enough: 2, most: 120 }, webgpu: { enough: 30, most: 1800 } };
/** By the clock, for a case that waits for ever without working. */
const PATIENCE = 10;

export class Apart {
  child = undefined;
  said = '';

  async outcomeOf(given) {
    const limits = LIMITS[given.backend];
    if (!this.child) {
      this.child = fork('scripts/run.js', ['test/registry/child.ts'], {
        execArgv: [],
        stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      });
      this.child.stderr.on('data', (text) => (this.said += text));
      const greeting = await this.reply(limits);
      if (greeting !== 'ready') throw new Error(greeting.cause);
    }
    this.said = '';
    this.child.send({ given, ...limits });
    return this.reply(limits);
  }

  reply({ most }) {
    const { child } = this;
    return new Promise((resolve) => {
      const timer = setTimeout(() => child.kill('SIGKILL'), 1000 * PATIENCE * most);
      const settle = (outcome) => {
        clearTimeout(timer);
        child.off('message', settle).off('close', onClose);
        resolve(outcome);
      };
      const onClose = (code, signal) => {
        this.child = undefined;
        settle({ end: 'fault', cause: `it hung or crashed (${signal ?? code}) ${this.said}` });
      };
      child.on('message', settle).on('close', onClose);
    });
  }

  close() {
    this.child?.kill('SIGKILL');
  }
}
