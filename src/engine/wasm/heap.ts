// WebAssembly cannot give memory back, and the garbage collector is in no hurry to. So large plans lie in one
// memory, where a plan takes the place of those that were disposed of.
import { MOST_PAGES } from './encoding';

export const PAGE_BYTES = 65536;

/** A plan's place. */
export interface Arena {
  memory: WebAssembly.Memory;
  start: number;
  release?: () => void;
}

/** A page more than is needed, since a vector may be read past the end of the last array. */
const pagesFor = (bytes: number): number => Math.ceil(bytes / PAGE_BYTES) + 1;

export function arenaOfItsOwn(bytes: number): Arena {
  return { memory: new WebAssembly.Memory({ initial: pagesFor(bytes) }), start: 0 };
}

export class Heap {
  readonly memory: WebAssembly.Memory;
  /** In pages, by address. */
  private taken: { from: number; to: number }[] = [];

  constructor(shared: boolean) {
    this.memory = new WebAssembly.Memory({ initial: 0, maximum: MOST_PAGES, shared });
  }

  /** Zeros, in the first gap that is large enough. `undefined` if the memory cannot grow so far. */
  allocate(bytes: number): Required<Arena> | undefined {
    const pages = pagesFor(bytes);
    let from = 0;
    for (const block of this.taken) {
      if (block.from - from >= pages) break;
      from = block.to;
    }
    const block = { from, to: from + pages };
    const present = this.memory.buffer.byteLength / PAGE_BYTES;
    try {
      if (block.to > present) this.memory.grow(block.to - present);
    } catch {
      return undefined;
    }
    const start = from * PAGE_BYTES;
    const reused = (Math.min(block.to, present) - from) * PAGE_BYTES;
    new Uint32Array(this.memory.buffer, start, reused / 4).fill(0);
    this.taken = [...this.taken, block].toSorted((a, b) => a.from - b.from);
    const release = (): void => void (this.taken = this.taken.filter((other) => other !== block));
    return { memory: this.memory, start, release };
  }
}
