// One interface to every online method: push a sample, and get what was predicted before it was seen.
import { InputError, quote, quoteList } from '../data/errors';
import { LARGEST_VALUE } from '../data/table/numbers';
import { chooseBackend, type BackendRequest } from '../engine';
import type { Preset, Settings } from '../methods/method';
import { methodById, onlineMethods } from '../methods/registry';
import { resolveSettings } from '../methods/settings';
import { blankMachine } from '../methods/streams/machine';
import { describeEvent, Online, type Estimates, type LiveScene } from '../methods/streams/online';
import type { Host } from './host';
import { readSavedStream, writeSavedStream, type StreamSetup } from './saved-stream';

const LONGEST_FORECAST = 100_000;

/** By column. A value that is left out, null or NaN is a gap. */
export type Sample = Readonly<Record<string, number | null | undefined>>;
/** By target. */
export type Prediction = Record<string, { mean: number; sd: number }>;

export interface StreamOptions {
  targets: readonly string[];
  controls?: readonly string[];
  preset?: Preset;
  settings?: Settings;
  seed?: number;
  backend?: BackendRequest;
}

export interface StreamStep {
  /** Of this sample, made before it was seen. */
  prediction: Prediction;
  /** What repeating the last value and a running linear model predicted. */
  baselines: Record<'persistence' | 'arx', Record<string, number>>;
  /** The targets without their noise, now that it has been seen. */
  filtered: Prediction;
  /** The hidden state, in the model's own coordinates. It is empty for the first few samples. */
  state: Estimates;
  /** One for each step that `ahead` asked for. */
  forecast: Prediction[];
  values: Record<string, number>;
  warning?: string;
}

/** A number of steps under the latest controls, or the controls of each step. */
export type Ahead = number | readonly Sample[];

/** Calls are carried out in the order in which they were made. A refused one changes nothing. */
export class Stream {
  readonly setup: StreamSetup;
  private readonly online: Online;
  private readonly refusal: ((value: number) => string | undefined) | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(setup: StreamSetup, online: Online, refusal: Stream['refusal']) {
    this.setup = setup;
    this.online = online;
    this.refusal = refusal;
  }

  /** How many samples it has taken. */
  get count(): number {
    return this.online.count;
  }

  /** With `learns: false` the sample is only filtered. `restarts` begins a new recording. */
  push(
    sample: Sample,
    { ahead = 0, ...options }: { ahead?: Ahead; learns?: boolean; restarts?: boolean } = {},
  ): Promise<StreamStep> {
    const copy = { ...sample };
    return this.inTurn(async () => {
      const { targets, controls } = this.setup;
      const place = `sample ${this.count + 1}`;
      const row = this.rowOf(copy, [...targets, ...controls], place);
      const future = this.futureControls(ahead);
      const { predicted, persistence, arx, filtered, hidden, values, event } = await this.online.push(
        row,
        options,
      );
      const byTarget = (means: number[]): Record<string, number> =>
        Object.fromEntries(targets.map((name, j) => [name, means[j]]));
      return {
        prediction: this.named(predicted),
        baselines: { persistence: byTarget(persistence), arx: byTarget(arx) },
        filtered: this.named(filtered),
        state: hidden,
        forecast: (await this.online.forecast(future())).steps.map((step) => this.named(step)),
        values,
        warning: event && describeEvent(event, place),
      };
    });
  }

  /** It changes no later result. */
  forecast(ahead: Ahead): Promise<Prediction[]> {
    return this.inTurn(async () =>
      (await this.online.forecast(this.futureControls(ahead)())).steps.map((step) => this.named(step)),
    );
  }

  /** The particles, the learned field on a grid [target][point], and sampled paths [target][path][step]. */
  view(
    grid: readonly Float64Array[],
    steps: number,
  ): Promise<(LiveScene & { paths: Float64Array[][] }) | undefined> {
    return this.inTurn(async () => {
      const scene = await this.online.scene(grid);
      return scene && { ...scene, paths: (await this.online.forecast(this.futureControls(steps)())).paths };
    });
  }

  /** JSON text for `resumeStream`. It holds the last samples. */
  save(): Promise<string> {
    return this.inTurn(async () => writeSavedStream(this.setup, await this.online.save()));
  }

  [Symbol.dispose](): void {
    this.online[Symbol.dispose]();
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => {});
    return result;
  }

  private rowOf(sample: Sample, names: readonly string[], place: string): number[] {
    if (
      Object.keys(sample).length > 0 &&
      names.length > 0 &&
      !names.some((name) => Object.hasOwn(sample, name))
    )
      throw new InputError(`${place}: it has none of the columns ${quoteList(names)}`);
    return names.map((name) => {
      const value: unknown = (Object.hasOwn(sample, name) ? sample[name] : undefined) ?? NaN;
      if (Number.isNaN(value)) return NaN;
      const isNumber = typeof value === 'number' && Math.abs(value) < LARGEST_VALUE;
      const cause = !isNumber
        ? `${quote(String(value))} is not a number that can be computed with`
        : this.setup.targets.includes(name) && this.refusal?.(value);
      if (cause) throw new InputError(`${place}, column ${quote(name)}: ${cause}`);
      return Number(value);
    });
  }

  /** Checks them now, and reads the latest controls later. */
  private futureControls(ahead: Ahead): () => number[][] {
    const { controls } = this.setup;
    const length = typeof ahead === 'number' ? ahead : ahead.length;
    if (!Number.isInteger(length) || length < 0 || length > LONGEST_FORECAST)
      throw new InputError(
        `A forecast takes a whole number of steps up to ${LONGEST_FORECAST}, not ${length}`,
      );
    if (typeof ahead === 'number') return () => Array.from({ length }, () => this.online.latestControls);
    const rows = ahead.map((sample, i) => {
      const place = `step ${i + 1} of the forecast`;
      const row = this.rowOf(sample, controls, place);
      if (row.includes(NaN))
        throw new InputError(
          `${place}: the control ${quote(controls[row.findIndex(Number.isNaN)])} is missing`,
        );
      return row;
    });
    return () => rows;
  }

  private named({ mean, sd }: Estimates): Prediction {
    return Object.fromEntries(this.setup.targets.map((name, j) => [name, { mean: mean[j], sd: sd[j] }]));
  }
}

type GpuHost = Pick<Host, 'openGpu'>;

const NO_GPU: GpuHost = { openGpu: async () => 'no host that opens a GPU was given' };

export function assertOnline(id: string): void {
  if (!methodById(id).isOnline)
    throw new InputError(
      `${id} needs the whole series; for a stream choose one of ${onlineMethods().join(', ')}`,
    );
}

async function open(
  id: string,
  {
    targets,
    controls = [],
    preset = 'quick',
    settings: chosen = {},
    seed = 0,
    backend: request = 'auto',
  }: StreamOptions,
  host: GpuHost,
): Promise<[Stream, Online]> {
  assertOnline(id);
  const settings = resolveSettings(methodById(id), preset, chosen);
  const { online: method } = await methodById(id).load();
  const names = [...targets, ...controls];
  const twice = names.find((name, i) => names.indexOf(name) < i);
  if (!method || targets.length === 0) throw new InputError('A stream needs at least one target');
  if (twice !== undefined)
    throw new InputError(`The column ${quote(twice)} is named twice among the targets and controls`);
  const shape = { method, settings, targets: targets.length, controls: controls.length, seed };
  method.checkWidth?.(shape.targets, shape.controls, settings);
  const { backend } = await chooseBackend(
    request,
    () => host.openGpu(request),
    (candidate) => blankMachine({ ...shape, backend: candidate }),
  );
  const online = new Online({ ...shape, backend });
  const setup = {
    method: id,
    targets: [...targets],
    controls: [...controls],
    settings,
    seed,
    backend: backend.name,
  };
  return [new Stream(setup, online, method.refusal?.(settings)), online];
}

export async function openStream(method: string, options: StreamOptions, host = NO_GPU): Promise<Stream> {
  return (await open(method, options, host))[0];
}

/** It goes on exactly as if it had never stopped. `origin` names the text in errors. */
export async function resumeStream(
  saved: string,
  host = NO_GPU,
  origin = 'The saved stream',
): Promise<Stream> {
  const { setup, state } = readSavedStream(saved, origin);
  try {
    const [stream, online] = await open(setup.method, setup, host);
    await online.load(state);
    return stream;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${origin}: ${error.message}`) : error;
  }
}
