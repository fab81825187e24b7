// A simulated plant or the visitor's pointer, feeding a stream.
import { carFilter } from '../../data/series/moving-plants';
import { plants, type Plant } from '../../data/series/plants';
import { momentsOf } from '../../data/statistics';
import { HostRandom } from '../../engine';
import type { RunCell } from '../../notebook/document';
import type { Host } from '../../notebook/host';
import { openStream, type Stream } from '../../notebook/stream';
import { evenlySpaced, type Picture } from '../../tasks/pictures';
import { inWords } from '../format';
import { REACH, type Disturbance, type LiveFrame, type Point } from './frame';

const CAR_SCALE = 4;
const GRID = [17, 11];
const [TRAIL, SCORED, STEPS_AHEAD, OUTLIERS] = [60, 100, 30, 5];

interface Remembered {
  reading: number[];
  filtered: number[];
  exact?: number[];
  squares: Record<string, number>;
  values: Record<string, number>;
  milliseconds: number;
}

const pointsOf = (x: ArrayLike<number>, y: ArrayLike<number>): Point[] =>
  Array.from(x, (value, i) => [value, y[i]]);

/** The method's live values over the samples remembered, of which the last is number `count`. */
function latestValues(history: readonly Remembered[], count: number): Picture[] {
  const steps = history.map((_, i) => count - history.length + i + 1);
  const names = Object.keys(history.at(-1)?.values ?? {});
  // A bootstrap filter's figure shares a chart with the method's own.
  const frames = names
    .filter((name) => !name.startsWith('bootstrap'))
    .toReversed()
    .map((own) => ({
      label: inWords(own),
      layers: names
        .filter((name) => name === own || inWords(name) === `bootstrap ${inWords(own)}`)
        .map((name) => ({
          label: inWords(name),
          x: steps,
          y: history.map(({ values }) => values[name] ?? NaN),
          tone: Number(name !== own),
        })),
    }));
  return frames.length > 0
    ? [{ title: 'Latest samples', xLabel: 'sample', yLabel: '', slider: 'Quantity', frames }]
    : [];
}

export class World {
  private readonly plant: Plant;
  private readonly stream: Stream;
  private readonly random: HostRandom;
  private readonly exactFilter: ReturnType<typeof carFilter> | undefined;
  private state: number[];
  private outliersLeft = 0;
  private history: Remembered[] = [];
  private warning: string | undefined;

  private constructor(id: string, plant: Plant, stream: Stream, seed: number) {
    [this.plant, this.stream, this.state] = [plant, stream, plant.start];
    this.random = new HostRandom(seed, 'live plant');
    this.exactFilter = id === 'car' ? carFilter(plant.knobs.noiseVariance.value) : undefined;
  }

  static async open(
    { method, preset, settings, seed, backend }: RunCell,
    id: string,
    host: Host,
  ): Promise<World> {
    const plant = plants.get(id);
    if (!plant) throw new Error(`There is no plant ${id}`);
    return new World(
      id,
      plant,
      await openStream(method, { targets: plant.outputs, preset, settings, seed, backend }, host),
      seed,
    );
  }

  disturb(kind: Disturbance): void {
    if (kind === 'reverse') this.state = this.plant.reverse?.(this.state) ?? this.state;
    if (kind === 'kick')
      this.state = this.state.map((value, i) => (i < 2 ? value + this.random.uniform(-1.2, 1.2) : value));
    if (kind === 'outliers') this.outliersLeft = OUTLIERS;
  }

  /** Takes the given points, or so many samples from the plant. */
  async advance(samples: number | readonly Point[], learns: boolean): Promise<LiveFrame> {
    if (typeof samples === 'number')
      for (let i = 0; i < samples; i++) await this.take(this.simulated(), learns);
    else for (const point of samples) await this.take(point, learns);
    return this.frame();
  }

  private simulated(): number[] {
    this.state = this.plant.step(this.state, 0, this.random);
    const sd = Math.sqrt(this.plant.knobs.noiseVariance.value) * (this.outliersLeft-- > 0 ? 20 : 1);
    return this.plant.read(this.state).map((value) => value + sd * this.random.normal());
  }

  private async take(reading: number[], learns: boolean): Promise<void> {
    const { outputs } = this.plant;
    const started = performance.now();
    const step = await this.stream.push(Object.fromEntries(outputs.map((name, j) => [name, reading[j]])), {
      learns,
    });
    const square = (guess: (name: string) => number): number =>
      momentsOf(outputs.map((name, j) => (reading[j] - guess(name)) ** 2)).mean;
    const { persistence, arx } = step.baselines;
    this.warning = step.warning ?? this.warning;
    this.history = [
      ...this.history.slice(1 - SCORED),
      {
        reading,
        filtered: outputs.map((name) => step.filtered[name].mean),
        exact: this.exactFilter?.(reading),
        squares: {
          oneStepRmse: square((name) => step.prediction[name].mean),
          oneStepPersistenceRmse: square((name) => persistence[name]),
          oneStepArxRmse: square((name) => arx[name]),
        },
        values: step.values,
        milliseconds: performance.now() - started,
      },
    ];
  }

  private async frame(): Promise<LiveFrame> {
    const { history, stream } = this;
    const trail = history.slice(-TRAIL);
    const average = (of: (one: Remembered) => number, over = history): number => momentsOf(over.map(of)).mean;
    const [x, y] = [0, 1].map((j) =>
      this.exactFilter ? average((one) => one.filtered[j], history.slice(-15)) || 0 : 0,
    );
    const scale = this.exactFilter ? CAR_SCALE : 1;
    const [xs, ys] = [x, y].map((middle, j) =>
      evenlySpaced(middle - 0.93 * scale * REACH[j], middle + 0.93 * scale * REACH[j], GRID[j]),
    );
    const from = [...ys].flatMap((at) => Array.from(xs, (along): Point => [along, at]));
    // Other targets, such as a speed, are held where they are now.
    const grid = this.plant.outputs.map((_, j) =>
      Float64Array.from(from, (point) => point[j] ?? trail.at(-1)?.filtered[j] ?? 0),
    );
    const {
      particles = [[], []],
      weights,
      field,
      paths = [[], []],
      pictures = [],
    } = (await stream.view(grid, STEPS_AHEAD)) ?? {};
    return {
      count: stream.count,
      centre: [x, y],
      scale,
      readings: trail.map(({ reading }) => [reading[0], reading[1]]),
      filtered: trail.map(({ filtered }) => [filtered[0], filtered[1]]),
      exact: trail.flatMap(({ exact }): Point[] => (exact ? [[exact[0], exact[1]]] : [])),
      particles: pointsOf(particles[0], particles[1]).map((at, i, all) => ({
        at,
        share: weights ? weights[i] * all.length : 1,
      })),
      field: field
        ? pointsOf(field.next[0], field.next[1]).map((to, i) => ({ from: from[i], to, sd: field.sd[i] }))
        : [],
      paths: paths[0].map((path, k) => pointsOf(path, paths[1][k])),
      rmse: Object.fromEntries(
        Object.keys(history[0]?.squares ?? {}).map((name) => [
          name,
          Math.sqrt(average(({ squares }) => squares[name])),
        ]),
      ),
      millisecondsPerSample: average(({ milliseconds }) => milliseconds),
      pictures: [...pictures, ...latestValues(history, stream.count)],
      warning: this.warning,
    };
  }
}
