// A run's state at a report, from which the same run can go on.
import { z } from 'zod';
import { InputError } from '../data/errors';
import { seal, unseal, type SealedFormat } from '../data/formats/sealed';
import type { SourceFile } from '../data/source-file';

const FORMAT: SealedFormat = { id: 'credence-checkpoint', version: 1, title: 'checkpoint' };

const checkpoint = z.object({
  /** All that decides the run's course. A checkpoint serves only a run with the same. */
  identity: z.string(),
  backend: z.enum(['wasm', 'webgpu']),
  phase: z.string(),
  step: z.number(),
  warnings: z.array(z.string()),
  learned: z.record(z.string(), z.unknown()),
  loops: z.record(z.string(), z.unknown()),
});

export type Checkpoint = z.infer<typeof checkpoint>;

/** Where one run keeps its latest checkpoint. */
export interface CheckpointStore {
  read: () => Promise<SourceFile | undefined>;
  write: (bytes: Uint8Array) => Promise<void>;
  /** Between checkpoints, at least. */
  seconds?: number;
  /** Is told at once that the run goes on from its checkpoint. */
  onResume?: (message: string) => void;
  /** Listens for the user's wish to stop, for as long as training lasts. */
  listen?: () => Disposable & { isAsked: () => Promise<boolean> };
}

/** The user stopped the run. The message says whether it can go on. */
export class Interrupted extends Error {}

const USUAL_SECONDS = 10;
/** Checkpoints come less often where they would take more than this share of the time. */
const LARGEST_SHARE = 0.03;

/** Keeps the latest checkpoint of a run, in memory and in its store. A store that fails costs a warning, and not the run. */
export class Checkpoints {
  latest: Checkpoint | undefined;
  private readonly store: CheckpointStore | undefined;
  private readonly warn: (message: string) => void;
  private due: number;

  constructor(store: CheckpointStore | undefined, warn: (message: string) => void) {
    this.store = store;
    this.warn = warn;
    this.due = performance.now() + this.pause;
  }

  private get pause(): number {
    return 1000 * (this.store?.seconds ?? USUAL_SECONDS);
  }

  get isDue(): boolean {
    return performance.now() >= this.due;
  }

  async open(identity: string): Promise<void> {
    try {
      const file = await this.store?.read();
      const found = file && checkpoint.safeParse(await unseal(FORMAT, file)).data;
      if (found?.identity === identity) this.latest = found;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.warn(`The run starts from the beginning. ${error.message.replace(/; copy it again$/, '')}.`);
    }
  }

  /** Whether it reached the store. */
  async take(make: () => Promise<Checkpoint>): Promise<boolean> {
    const started = performance.now();
    this.latest = await make();
    try {
      await this.store?.write(await seal(FORMAT, this.latest));
      return this.store !== undefined;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.warn(
        `A checkpoint could not be saved, so an interrupted run may have to start again. ${error.message}.`,
      );
      return false;
    } finally {
      const now = performance.now();
      this.due = this.pause && now + Math.max(this.pause, (now - started) / LARGEST_SHARE);
    }
  }
}
