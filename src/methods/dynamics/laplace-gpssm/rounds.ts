// One round draws some functions, and answers with each of them every row that a mode or a forecast reaches.
import { HostRandom, seedWords, type Values } from '../../../engine';
import type { FitContext } from '../../method';
import { interpolated, type Block, type Recorded, type Span } from '../recorded';
import type { Parameters, Prepared } from './model';
import { compileSimulator, ROWS_IN_RUN, type Simulator } from './simulator';
import { compileSmoother, DRAWS, settle, type Smoother, type Trial } from './smoother';
import { overlapping, stretchesOf } from './windows';

/** The search over one window. */
export interface Settling {
  span: Span;
  trials: Trial[];
}

export interface Round {
  /** [rows, draws, states] */
  mean: Float64Array;
  variance: Float64Array;
  drawn: Float64Array;
  /** [rows, draws] */
  isAnswered: Uint8Array;
  /** Of the last window. */
  settling?: Settling;
  searches: number;
  dropped: number;
}

export type RoundOf = (parameters: Values<Parameters>, given: Recorded, index: number) => Promise<Round>;

/** Its programs are compiled once, when they are first needed. */
export function rounds(prepared: Prepared, like: Parameters, { backend, seed, keep }: FitContext): RoundOf {
  const { settings, states: d, recorded } = prepared;
  const length = Math.min(settings.window, recorded.rows);
  const width = DRAWS * d;
  let compiled: Promise<[Smoother, Simulator]> | undefined;
  const at = (values: Float64Array, t: number, size = width): Float64Array =>
    values.subarray(t * size, (t + 1) * size);

  /** Overlapping windows read the same noise at a row, so that their drawn paths meet at the seam. */
  async function smooth(
    smoother: Smoother,
    { given, readings, random }: { given: Recorded; readings: Block; random: HostRandom },
    stretch: Span,
    round: Round,
  ): Promise<void> {
    const [first, end] = stretch;
    const noise = new Float64Array((Math.max(end - first, length) + 1) * width).map(() => random.normal());
    for (const { window: span, own } of overlapping(stretch, length)) {
      const [from] = span;
      const ownNoise = noise.subarray((from - first) * width, (from - first + length + 1) * width);
      const window = { span, previous: Math.max(from - 1, first), length, readings, noise: ownNoise };
      const trials = await settle(smoother, given, window, settings.trials);
      const { mode, drawn, covariance, isKept } = trials[trials.length - 1];
      for (let row = own[0]; row < own[1]; row++) {
        const t = row - from + 1;
        round.mean.set(at(mode, t), row * width);
        round.drawn.set(at(drawn, t), row * width);
        round.isAnswered.set(isKept, row * DRAWS);
        for (let i = 0; i < width; i++)
          round.variance[row * width + i] = covariance[(t * width + i) * d + (i % d)];
      }
      round.settling = { span, trials };
      round.searches += DRAWS;
      round.dropped += isKept.filter((flag) => !flag).length;
    }
  }

  async function forecast(
    simulator: Simulator,
    { span, trials }: Settling,
    end: number,
    round: Round,
  ): Promise<void> {
    const { mode, drawn, covariance, isKept } = trials[trials.length - 1];
    const [t, { controls }] = [span[1] - span[0], recorded];
    simulator.assign((state) => state.last, {
      mode: at(mode, t),
      drawn: at(drawn, t),
      covariance: at(covariance, t, width * d),
    });
    simulator.write((state) => state.isFresh, [1]);
    for (let from = span[1]; from < end; from += ROWS_IN_RUN) {
      const count = Math.min(ROWS_IN_RUN, end - from);
      const padded = new Float64Array(ROWS_IN_RUN * controls.width);
      padded.set(controls.values.subarray(from * controls.width, (from + count) * controls.width));
      simulator.write((state) => state.controls, padded);
      await simulator.run();
      const output = await simulator.output();
      for (const part of ['mean', 'variance', 'drawn'] as const)
        round[part].set(output[part].subarray(0, count * width), from * width);
      for (let row = from; row < from + count; row++) round.isAnswered.set(isKept, row * DRAWS);
    }
  }

  return async (parameters, given, index) => {
    compiled ??= Promise.all([
      compileSmoother(backend, prepared, like, length).then(keep),
      compileSimulator(backend, prepared, like).then(keep),
    ]);
    const [smoother, simulator] = await compiled;
    const functionKey = seedWords(seed, `functions ${index}`);
    smoother.assign((state) => state.parameters, parameters);
    smoother.write((state) => state.functionKey, functionKey);
    simulator.assign((state) => state.parameters, parameters);
    simulator.write((state) => state.functionKey, functionKey);
    simulator.write((state) => state.noiseKey, seedWords(seed, `forecast ${index}`));

    const [mean, variance, drawn] = [0, 1, 2].map(() => new Float64Array(given.rows * width));
    const isAnswered = new Uint8Array(given.rows * DRAWS);
    const round: Round = { mean, variance, drawn, isAnswered, searches: 0, dropped: 0 };
    const source = { given, readings: interpolated(given), random: new HostRandom(seed, `paths ${index}`) };
    const stretches = stretchesOf(given, settings.window);
    let recording = 0;
    for (const [k, stretch] of stretches.entries()) {
      await smooth(smoother, source, stretch, round);
      while (given.recordings[recording][1] < stretch[1]) recording++;
      const [, end] = given.recordings[recording];
      const isLast = (stretches[k + 1]?.[0] ?? end) >= end;
      if (isLast && round.settling) await forecast(simulator, round.settling, end, round);
    }
    return round;
  };
}
