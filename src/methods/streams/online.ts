// An online method at work: samples in the user's units, as rows of targets and then controls, with NaN at gaps.
import { NO_SCALING, toUserUnits, type Scaling } from '../../blocks/scaling';
import { InputError } from '../../data/errors';
import { momentsOf } from '../../data/statistics';
import type { Values } from '../../engine';
import type { Picture } from '../../tasks/pictures';
import type { Moments, OnlineSetup } from './learner';
import { Machine } from './machine';
import { revisedScalings, SAMPLES_KEPT, usable } from './past-scaling';
import { RunningArx } from './running-arx';

/** Stands for knowing nothing, before a target's first value. */
const FLAT_SD = 1e9;
/** In standard deviations of the past. Such a value is left out, unless more follow and the units change. */
const WILDEST = 30;

const EVENTS = {
  rescaled: `the series left the range of its past, so the model started again from the last ${SAMPLES_KEPT} samples.`,
  wild: `a value lies over ${WILDEST} standard deviations from the past ones, so the model left it out.`,
  diverged:
    'the model’s step was not finite, so it kept its last good state. If that repeats, lower the rate.',
};

export interface Estimates {
  mean: number[];
  sd: number[];
}

export interface Stepped {
  /** Made before the sample was seen, like the two baselines. */
  predicted: Estimates;
  persistence: number[];
  arx: number[];
  filtered: Estimates;
  /** In the model's own coordinates. It is empty for the first few samples. */
  hidden: Estimates;
  values: Record<string, number>;
  event?: keyof typeof EVENTS;
}

export interface Kept {
  row: number[];
  learns: boolean;
  restarts: boolean;
}

export interface OnlineState {
  count: number;
  /** Each column's last known value. */
  last: number[];
  recent: Kept[];
  scalings?: Scaling[];
  arrays: Float64Array[];
}

/** Positions are [target][point]. */
export interface LiveScene {
  particles: Float64Array[];
  weights?: Float64Array;
  field?: { next: Float64Array[]; sd: Float64Array };
  pictures: Picture[];
}

export class Online {
  count = 0;
  isFrozen = false;
  private readonly setup: OnlineSetup;
  private readonly isScaled: boolean;
  private readonly hasRawTargets: boolean;
  private last: number[];
  private recent: Kept[] = [];
  private scalings: Scaling[] | undefined;
  private units: Scaling[] = [];
  private machine: Machine | undefined;
  private baselines: RunningArx[] = [];

  constructor(setup: OnlineSetup) {
    const { method, settings, targets, controls } = setup;
    this.setup = setup;
    this.isScaled = settings.scaling !== 'none';
    this.hasRawTargets = method.refusal?.(settings) !== undefined;
    this.last = Array.from({ length: targets + controls }, () => NaN);
  }

  get latestControls(): number[] {
    return this.last.slice(this.setup.targets);
  }

  async push(given: readonly number[], { learns = true, restarts = false } = {}): Promise<Stepped> {
    const { targets } = this.setup;
    if (!this.isScaled && !this.machine) await this.open(this.last.map(() => NO_SCALING));
    const kept = {
      row: given.map((value, j) => (j >= targets && Number.isNaN(value) ? this.last[j] : value)),
      learns: learns && !this.isFrozen,
      restarts: restarts || this.count === 0,
    };
    const guess = this.lastValues();
    const learned = this.machine && (await this.learn(this.machine, kept));
    this.last = kept.row.map((value, j) => (Number.isNaN(value) ? this.last[j] : value));
    const stepped: Stepped = {
      predicted: guess,
      persistence: guess.mean,
      arx: guess.mean,
      filtered: this.lastValues(),
      hidden: { mean: [], sd: [] },
      values: {},
      ...learned,
    };

    this.count++;
    if (!this.isScaled || this.isFrozen) return stepped;
    this.recent.push(kept);
    if (this.recent.length > SAMPLES_KEPT) this.recent.shift();
    const revised = revisedScalings(
      this.scalings,
      this.recent.map(({ row }) => (this.hasRawTargets ? [...row].fill(0, 0, targets) : row)),
      this.count,
    );
    if (!revised) return stepped;
    const machine = await this.open(revised);
    for (const [i, one] of this.recent.entries())
      await this.learn(machine, { ...one, restarts: one.restarts || i === 0 });
    return { ...stepped, event: this.count > SAMPLES_KEPT ? 'rescaled' : undefined };
  }

  /** For a row of controls at each step ahead. `paths` are [target][path][step]. */
  async forecast(
    controls: readonly (readonly number[])[],
  ): Promise<{ steps: Estimates[]; paths: Float64Array[][] }> {
    const { targets } = this.setup;
    if (!this.machine || controls.length === 0)
      return { steps: controls.map(() => this.lastValues()), paths: this.lastValues().mean.map(() => []) };
    const inputs = Float64Array.from(controls.flatMap((row) => [...this.inModelUnits(row, targets)]));
    const { mean, variance, paths } = await this.machine.forecast(inputs, controls.length);
    const count = paths.length / mean.length;
    const at = (values: Float64Array, step: number): Float64Array =>
      values.subarray(step * targets, (step + 1) * targets);
    return {
      steps: controls.map((_, step) =>
        this.inUserUnits({ mean: at(mean, step), variance: at(variance, step) }),
      ),
      paths: this.units.slice(0, targets).map((unit, j) =>
        Array.from({ length: count }, (_, k) =>
          toUserUnits(
            Float64Array.from(controls, (__, step) => paths[(step * targets + j) * count + k]),
            unit,
          ),
        ),
      ),
    };
  }

  /** `grid` is [target][point]. */
  async scene(grid: readonly Float64Array[]): Promise<LiveScene | undefined> {
    if (!this.machine) return undefined;
    const { targets } = this.setup;
    const points = grid.flatMap((values, j) =>
      Array.from(values, (value) => (value - this.units[j].centre) / this.units[j].scale),
    );
    const { particles, weights, field, extra } = await this.machine.scene(Float64Array.from(points), targets);
    const rowsOf = (flat: Float64Array): Float64Array[] =>
      grid.map((_, j) =>
        toUserUnits(
          flat.subarray((j * flat.length) / targets, ((j + 1) * flat.length) / targets),
          this.units[j],
        ),
      );
    return {
      particles: rowsOf(particles),
      weights,
      field: field && {
        next: rowsOf(field.mean),
        sd: field.variance.subarray(0, grid[0].length).map(Math.sqrt),
      },
      pictures: (extra && this.machine.learner.pictures?.(extra)) ?? [],
    };
  }

  async save(): Promise<OnlineState> {
    const { count, last, recent, scalings } = this;
    const arrays = [
      ...((await this.machine?.save()) ?? []),
      ...this.baselines.flatMap((baseline) => baseline.arrays.map((array) => array.slice())),
    ];
    return { count, last, recent: [...recent], scalings, arrays };
  }

  async load({ count, last, recent, scalings, arrays }: OnlineState): Promise<void> {
    const { length } = this.last;
    const rows = [last, scalings ?? last, ...recent.map(({ row }) => row)];
    const misfit = new InputError('its state does not fit its method and settings');
    if (rows.some((row) => row.length !== length) || recent.length > SAMPLES_KEPT) throw misfit;
    [this.count, this.last, this.recent] = [count, last, [...recent]];
    if (!scalings) return;
    const machine = await this.open(scalings);
    const own = this.baselines.flatMap((baseline) => baseline.arrays);
    if (
      [...machine.sizes, ...own.map((array) => array.length)].join() !==
      arrays.map((array) => array.length).join()
    )
      throw misfit;
    machine.load(arrays);
    own.forEach((array, i) => array.set(arrays[arrays.length - own.length + i]));
  }

  /** From here on it reads another series, with what it has learned and in its present units. */
  freeze(): void {
    [this.isFrozen, this.count, this.recent] = [true, 0, []];
    this.last = this.last.map(() => NaN);
  }

  [Symbol.dispose](): void {
    this.machine?.[Symbol.dispose]();
  }

  private async open(scalings: Scaling[]): Promise<Machine> {
    const { method, settings, targets, controls, seed, backend } = this.setup;
    this.machine?.[Symbol.dispose]();
    [this.scalings, this.units] = [scalings, scalings.map(usable)];
    this.baselines = Array.from({ length: targets }, () => new RunningArx(controls));
    const learner = method.learner({ scalings: this.units.slice(0, targets), controls, seed }, settings);
    return (this.machine = await Machine.open(learner, backend, targets, controls, seed));
  }

  private async learn(machine: Machine, { row: given, learns, restarts }: Kept): Promise<Partial<Stepped>> {
    const { targets } = this.setup;
    const isWild = (value: number, j: number): boolean =>
      this.isScaled &&
      !(this.hasRawTargets && j < targets) &&
      Math.abs(value - this.units[j].centre) > WILDEST * this.units[j].scale;
    const row = given.map((value, j) => (isWild(value, j) ? NaN : value));
    const y = this.inModelUnits(row.slice(0, targets), 0);
    const mask = y.map((_, j) => Number(!Number.isNaN(row[j])));
    const controls = this.inModelUnits(row.slice(targets), targets);
    const arx = this.baselines.map(
      (baseline, j) =>
        this.units[j].centre + this.units[j].scale * baseline.step(mask[j] ? y[j] : NaN, controls),
    );
    const report = await machine.step({
      y,
      mask,
      controls,
      learns: Float64Array.of(Number(learns)),
      restarts: Float64Array.of(Number(restarts)),
    });
    if (!report) return { arx, event: 'diverged' };
    const { predicted, filtered, hidden, values } = report;
    return {
      arx,
      ...(given.some(isWild) && { event: 'wild' }),
      predicted: this.inUserUnits(predicted),
      filtered: this.inUserUnits(filtered),
      hidden: { mean: [...hidden.mean], sd: Array.from(hidden.variance, Math.sqrt) },
      values: Object.fromEntries(Object.entries(values).map(([name, [value]]) => [name, value])),
    };
  }

  private inModelUnits(values: readonly number[], first: number): Float64Array {
    return Float64Array.from(
      values,
      (value, j) => (value - this.units[first + j].centre) / this.units[first + j].scale || 0,
    );
  }

  private inUserUnits({ mean, variance }: Values<Moments>): Estimates {
    return {
      mean: Array.from(mean, (value, j) => this.units[j].centre + this.units[j].scale * value),
      sd: Array.from(variance, (value, j) => this.units[j].scale * Math.sqrt(value)),
    };
  }

  /** What is predicted until there are units, or when a step fails. */
  private lastValues(): Estimates {
    const last = this.last.slice(0, this.setup.targets);
    const spread = (j: number): number =>
      this.units[j]?.scale ?? (momentsOf(this.recent.map(({ row }) => row[j])).sd || Math.abs(last[j]) || 1);
    return {
      mean: last.map((value) => value || 0),
      sd: last.map((value, j) => (Number.isNaN(value) ? FLAT_SD : spread(j))),
    };
  }
}

export function describeEvent(event: NonNullable<Stepped['event']>, place: string): string {
  return `At ${place} ${EVENTS[event]}`;
}
