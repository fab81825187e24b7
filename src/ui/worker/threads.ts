import { Threads } from '../../engine/wasm/threads';

function startThread(): Worker {
  const worker = new Worker(new URL('./thread.worker.ts', import.meta.url), { type: 'module' });
  // The others do the work of a thread that cannot start.
  worker.addEventListener('error', (event) => event.preventDefault());
  return worker;
}

/** Threads share memory, which only a cross-origin isolated page may. They end with the worker that started them. */
export function browserThreads(): Threads {
  return new Threads(crossOriginIsolated ? Threads.countFor(navigator.hardwareConcurrency) : 1, startThread);
}
