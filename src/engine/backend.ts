import type { Precision } from './lanes';
import type { BackendName, Plan, Region } from './plan/plan';

/** A plan loaded on a device, with its arena. */
export interface Executable {
  write: (region: Region, values: ArrayLike<number>) => void;
  run: (times: number) => Promise<void>;
  /** It may fill and return the `spare` arrays, one for each region, in place of new ones. */
  read: (regions: readonly Region[], spare?: readonly Float64Array[]) => Promise<Float64Array[]>;
  /** After each feed, which writes, runs once and keeps the regions. A device that is slow to answer is then asked only once. */
  runEach?: (feeds: readonly (() => void)[], regions: readonly Region[]) => Promise<Float64Array[][]>;
  dispose: () => void;
}

export interface Backend {
  readonly name: BackendName;
  /** What does the arithmetic, for people to read. */
  readonly device: string;
  /** Whether that is a GPU, and not a CPU that may be imitating one. */
  readonly isGpuHardware: boolean;
  /** The precision of a program that asks for none. */
  readonly precision: Precision;
  readonly highestPrecision: Precision;
  load: (plan: Plan) => Promise<Executable>;
}

/** The device cannot do what was asked. The message is written for the user. */
export class BackendError extends Error {
  override name = 'BackendError';
}

/** The GPU was reset or taken away, with all that it held. */
export class DeviceLost extends BackendError {}

export function assertFits(plan: Plan, limit: number, advice: string): void {
  if (plan.bytes <= limit) return;
  const [needed, offered] = [plan.bytes, limit].map((bytes) => Math.ceil(bytes / 2 ** 20));
  throw new BackendError(
    `This run needs ${needed} MiB, and ${plan.target.name} offers ${offered} MiB here. ${advice}`,
  );
}
