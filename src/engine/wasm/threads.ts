// A plan runs on its own thread, and offers the parts of each long step to the others. It takes parts itself until
// none is left, so a thread that is slow to start, busy or gone only fails to help.
import { Heap } from './heap';
import type { Board, Letter, Modules, Part } from './thread-listener';

/** A worker that passes its messages to a `threadListener`. */
export interface Thread {
  postMessage: (letter: Letter) => void;
  terminate: () => unknown;
}

/** Steps are too short to keep more busy. */
const USUAL_LIMIT = 8;
/** Several parts each even out rows of unequal cost. A ticket counts up to 255. */
const [PARTS_PER_THREAD, MOST_PARTS] = [4, 255];
const TURNS_AWAKE = 20_000;
const CACHE_LINE = 64;

function newBoard(): Board {
  const words = new SharedArrayBuffer(6 * CACHE_LINE);
  const [ticket, offer, pending, letters, sleepers, fault] = Array.from(
    { length: 6 },
    (_, line) => new Int32Array(words, line * CACHE_LINE, 4),
  );
  return { ticket, offer, pending, letters, sleepers, fault };
}

/** A page's main thread may not. */
function canSleep({ fault }: Board): boolean {
  try {
    return Atomics.wait(fault, 0, -1) === 'not-equal';
  } catch {
    return false;
  }
}

/** Running threads, and the memory that they share. */
export class Crew {
  readonly heap = new Heap(true);
  /** How many parts the other threads have done. */
  partsHelped = 0;
  private readonly board = newBoard();
  private readonly canSleep = canSleep(this.board);
  private readonly threads: readonly Thread[];
  private plans = 0;

  constructor(count: number, start: () => Thread) {
    this.threads = Array.from({ length: count }, start);
    this.send({ kind: 'start', board: this.board, memory: this.heap.memory });
  }

  /** Gives the number by which the threads know the plan. */
  load(modules: Modules): number {
    this.send({ kind: 'load', id: ++this.plans, modules });
    return this.plans;
  }

  drop(id: number): void {
    this.send({ kind: 'drop', id });
  }

  /** Runs `part`, which is function `step` of a plan, over all the units, and returns when every part is done. */
  share(id: number, step: number, part: Part, units: number, length: number): void {
    const { ticket, offer, pending, fault } = this.board;
    const parts = Math.ceil(units / length);
    offer[0] = id;
    offer[1] = step;
    offer[2] = units;
    offer[3] = length;
    Atomics.store(pending, 0, parts);
    this.announce(parts);
    this.partsHelped += parts;
    for (let seen = Atomics.load(ticket, 0); (seen & 255) > 0; seen = Atomics.load(ticket, 0)) {
      if (Atomics.compareExchange(ticket, 0, seen, seen - 1) !== seen) continue;
      const from = ((seen & 255) - 1) * length;
      try {
        part(from, Math.min(from + length, units));
      } catch {
        Atomics.store(fault, 0, 1);
      }
      Atomics.sub(pending, 0, 1);
      this.partsHelped--;
    }
    for (let turn = 0, left = Atomics.load(pending, 0); left > 0; left = Atomics.load(pending, 0))
      if (++turn > TURNS_AWAKE && this.canSleep) Atomics.wait(pending, 0, left);
    if (Atomics.exchange(fault, 0, 0)) throw new Error('A kernel failed on one of its threads');
  }

  stop(): void {
    for (const thread of this.threads) thread.terminate();
  }

  private announce(parts: number): void {
    const { ticket, sleepers } = this.board;
    Atomics.add(ticket, 0, 256 + parts);
    if (Atomics.load(sleepers, 0) > 0) Atomics.notify(ticket, 0);
  }

  private send(letter: Letter): void {
    Atomics.add(this.board.letters, 0, 1);
    for (const thread of this.threads) thread.postMessage(letter);
    this.announce(0);
  }
}

/** The threads that a host offers, which start when a plan first has work for them. */
export class Threads {
  /** With the plan's own. */
  readonly count: number;
  private readonly start: () => Thread;
  private running: Crew | undefined;
  private isRefused = false;

  constructor(count: number, start: () => Thread) {
    this.count = count;
    this.start = start;
  }

  static countFor(cores: number): number {
    return Math.min(cores, USUAL_LIMIT);
  }

  get mostParts(): number {
    return this.count > 1 ? Math.min(PARTS_PER_THREAD * this.count, MOST_PARTS) : 1;
  }

  /** `undefined` where the system refuses shared memory or workers. */
  get crew(): Crew | undefined {
    try {
      if (!this.isRefused) this.running ??= new Crew(this.count - 1, this.start);
    } catch {
      this.isRefused = true;
    }
    return this.running;
  }

  /** Ends the threads. Plans that are loaded go on without them. */
  [Symbol.dispose](): void {
    this.running?.stop();
    this.running = undefined;
  }
}
