import { Threads } from '../../engine/wasm/threads';

/** Threads share memory, which only a cross-origin isolated page may. They end with the worker that started them. */
export function browserThreads(): Threads {
  return new Threads(
    crossOriginIsolated ? Threads.countFor(navigator.hardwareConcurrency) : 1,
    () => new Worker(new URL('./thread.worker.ts', import.meta.url), { type: 'module' }),
  );
}
