// What a fit has learned, for a saved model, and where its loops stand, for a checkpoint.
// A saved model or a checkpoint runs the same `fit` again, and these functions give back what it found before.
import { InputError, quote } from '../data/errors';
import { variablesOf, type Resumable } from '../engine';

/** By name. Plain data only: numbers, texts, typed arrays, lists and records. */
export type Learned = Record<string, unknown>;

export interface Recollection {
  learned: Learned;
  /** By the stage, and the order in which the fit came to them. */
  loops: Record<string, unknown>;
}

export class Memory {
  readonly learned: Learned;
  /** Everything comes from a saved model, and nothing may be learned. */
  readonly isTrained: boolean;
  /** The loops of a checkpoint that the fit has not come to yet. */
  private readonly awaited: Map<string, unknown>;
  private readonly tracked = new Map<string, Resumable>();
  private stage = { name: '', count: 0 };

  constructor({ learned = {}, loops = {} }: Partial<Recollection> = {}, isTrained = false) {
    this.learned = { ...learned };
    this.awaited = new Map(Object.entries(structuredClone(loops)));
    this.isTrained = isTrained;
  }

  knows(name: string): boolean {
    if (Object.hasOwn(this.learned, name)) return true;
    if (this.isTrained) throw new InputError(`The saved model lacks its ${quote(name)}; train it again`);
    return false;
  }

  track(part: Resumable): Disposable {
    const key = `${this.stage.name}/${this.stage.count++}`;
    if (this.awaited.has(key)) part.restore(this.awaited.get(key));
    this.awaited.delete(key);
    this.tracked.set(key, part);
    return { [Symbol.dispose]: () => this.tracked.delete(key) };
  }

  /** Loops within a stage are counted on their own, since a later run may skip it whole, and are forgotten with it. */
  enter(name: string): Disposable {
    const outer = this.stage;
    this.stage = { name, count: 0 };
    return {
      [Symbol.dispose]: () => {
        for (const key of this.tracked.keys()) if (key.startsWith(`${name}/`)) this.tracked.delete(key);
        this.stage = outer;
      },
    };
  }

  /** Call only while the fit waits at a report. */
  async recollect(): Promise<Recollection> {
    const loops = Object.fromEntries(this.awaited);
    for (const [key, part] of this.tracked) loops[key] = structuredClone(await part.snapshot());
    return { learned: { ...this.learned }, loops };
  }
}

/** Without a memory, everything is computed and nothing is kept. */
export interface Remembering {
  memory?: Memory;
}

/** Something that is worked out from the training data, such as its scaling. It must not change afterwards. */
export function remember<T>({ memory }: Remembering, name: string, workOut: () => T): T {
  if (!memory) return workOut();
  if (!memory.knows(name)) memory.learned[name] = workOut();
  return memory.learned[name] as T;
}

/** The same, for training. A saved model skips it. */
export async function* learn<Report, T>(
  { memory }: Remembering,
  name: string,
  train: () => AsyncGenerator<Report, T, void>,
): AsyncGenerator<Report, T, void> {
  if (!memory) return yield* train();
  if (!memory.knows(name)) {
    using _stage = memory.enter(name);
    memory.learned[name] = yield* train();
  }
  return memory.learned[name] as T;
}

/** Puts a program or a generator of random numbers in each checkpoint, and restores it now. Call just before its loop. */
export function track({ memory }: Remembering, part: Resumable): Disposable {
  return memory?.track(part) ?? { [Symbol.dispose]: () => {} };
}

/** The same, for the variables of a loop. They must be up to date whenever the fit yields. */
export function carry<Variables extends object>(context: Remembering, variables: Variables): Variables {
  track(context, variablesOf(variables));
  return variables;
}
