// Paths of the states: from the inference network over the known stretch, and then by free simulation.
import { applyFlow } from '../../../blocks/flows';
import { drawInducing } from '../../../blocks/gp/sparse';
import {
  add,
  broadcastTo,
  compile,
  mul,
  normal,
  randomKey,
  scan,
  seedWords,
  split,
  sqrt,
  zeros,
  zerosLike,
  type Program,
  type Tensor,
  type Values,
} from '../../../engine';
import { asColumns, sideOf } from '../../../kernels';
import type { KernelName } from '../../../blocks/gp/kernels';
import type { FitContext } from '../../method';
import { tailsOf, tile, type Block, type Span } from '../recorded';
import { varianceOf } from '../transition';
import { chainOf, drawTrajectory, repeated, type InferenceParameters } from './inference';
import { functionGiven, type SystemParameters } from './model';
import type { Parameters, Prepared } from './objective';
import { tableOf, windowsOf } from './windows';

/** The programs have these fixed sizes, so that their memory does not grow with the series. */
export const PATHS_AT_ONCE = 32;
const WINDOWS_AT_ONCE = 8;
const ROWS_AT_ONCE = 32;

type Reading = { inference: InferenceParameters; cut: Tensor; key: Tensor };
type Simulation = { system: SystemParameters; x: Tensor; controls: Tensor; functionKey: Tensor; key: Tensor };

/** From x [states, paths] under controls [time, controls]. A path keeps its one v, and draws f and then G(f) + N(0, Q). */
export function simulate(
  { system, x, controls, functionKey, key }: Simulation,
  kernel: KernelName,
): { carry: Tensor; outputs: Tensor } {
  const paths = sideOf(x);
  const f = functionGiven(system, drawInducing(system.q, functionKey, paths), kernel);
  const processSd = sqrt(varianceOf(system.logProcessSd));
  const [ofFunction, ofProcess] = split(key).map((one) => normal(one, [controls.shape[0], ...x.shape]));
  return scan(
    (before, now) => {
      const { mean, variance } = f(before, broadcastTo(asColumns(now.controls), [now.controls.size, paths]));
      const bent = applyFlow(system.flow, add(mean, mul(sqrt(variance), now.ofFunction)));
      const next = add(bent, mul(processSd, now.ofProcess));
      return { carry: next, output: next };
    },
    x,
    { controls, ofFunction, ofProcess },
  );
}

/** Yields `count` paths [rows, states], given the training readings. They are 0 before a recording's first known row. */
export type Sampler = (values: Values<Parameters>, count: number) => AsyncGenerator<Block>;

export function pathSampler(
  prepared: Prepared,
  like: Parameters,
  { backend, seed, keep }: FitContext,
): Sampler {
  const { recorded, settings, states, length } = prepared;
  const { rows, controls } = recorded;
  const table = tableOf(recorded);
  const windows = tile(recorded.spans, length);
  const blank = zerosLike(like);
  const key = randomKey(seed);
  const columns = WINDOWS_AT_ONCE * PATHS_AT_ONCE;
  let compiled: Promise<[Program<Reading, Tensor>, Program<Simulation, Tensor>]> | undefined;

  const compileBoth = async (): NonNullable<typeof compiled> => [
    keep(
      await compile(
        backend,
        { inference: blank.inference, cut: zeros([WINDOWS_AT_ONCE, length, table.width]), key },
        (state) => {
          const chain = repeated(
            chainOf(state.inference, windowsOf(state.cut, recorded.y.width)),
            PATHS_AT_ONCE,
          );
          const [nextKey, drawKey] = split(state.key);
          const output = drawTrajectory(chain, normal(drawKey, [length + 1, states, columns])).states;
          return { state: { ...state, key: nextKey }, output };
        },
      ),
    ),
    keep(
      await compile(
        backend,
        {
          system: blank.system,
          x: zeros([states, PATHS_AT_ONCE]),
          controls: zeros([ROWS_AT_ONCE, controls.width]),
          functionKey: key,
          key,
        },
        (state) => {
          const [nextKey, drawKey] = split(state.key);
          const { carry, outputs } = simulate({ ...state, key: drawKey }, settings.kernel);
          return { state: { ...state, x: carry, key: nextKey }, output: outputs };
        },
      ),
    ),
  ];

  /** Copies an output [time, states, columns] into the rows of the paths, from its column `first` on. */
  function scatter(
    paths: Float64Array[],
    output: Float64Array,
    [from, to]: Span,
    stride: number,
    first = 0,
  ): void {
    paths.forEach((path, p) => {
      for (let i = 0; i < (to - from) * states; i++) path[from * states + i] = output[i * stride + first + p];
    });
  }

  async function infer(program: Program<Reading, Tensor>, paths: Float64Array[]): Promise<void> {
    const { values, width } = table;
    for (let first = 0; first < windows.length; first += WINDOWS_AT_ONCE) {
      const some = windows.slice(first, first + WINDOWS_AT_ONCE);
      const cut = new Float64Array(WINDOWS_AT_ONCE * length * width);
      some.forEach(([from, to], k) => cut.set(values.subarray(from * width, to * width), k * length * width));
      program.write((state) => state.cut, cut);
      await program.run();
      const output = await program.output();
      some.forEach((span, k) => scatter(paths, output, span, columns, k * PATHS_AT_ONCE));
    }
  }

  async function forecast(
    program: Program<Simulation, Tensor>,
    [from, to]: Span,
    paths: Float64Array[],
  ): Promise<void> {
    const last = new Float64Array(states * PATHS_AT_ONCE).map(
      (_, i) => paths[i % PATHS_AT_ONCE][(from - 1) * states + Math.floor(i / PATHS_AT_ONCE)],
    );
    program.write((state) => state.x, last);
    for (let row = from; row < to; row += ROWS_AT_ONCE) {
      const end = Math.min(row + ROWS_AT_ONCE, to);
      const ahead = new Float64Array(ROWS_AT_ONCE * controls.width);
      ahead.set(controls.values.subarray(row * controls.width, end * controls.width));
      program.write((state) => state.controls, ahead);
      await program.run();
      scatter(paths, await program.output(), [row, end], PATHS_AT_ONCE);
    }
  }

  return async function* (values, count) {
    const [reading, simulation] = await (compiled ??= compileBoth());
    reading.assign((state) => state.inference, values.inference);
    simulation.assign((state) => state.system, values.system);
    reading.write((state) => state.key, seedWords(seed, 'states'));
    simulation.write((state) => state.key, seedWords(seed, 'forecast'));
    for (let done = 0; done < count; done += PATHS_AT_ONCE) {
      const paths = Array.from({ length: PATHS_AT_ONCE }, () => new Float64Array(rows * states));
      await infer(reading, paths);
      simulation.write((state) => state.functionKey, seedWords(seed, `functions ${done}`));
      for (const span of tailsOf(recorded)) await forecast(simulation, span, paths);
      for (const path of paths.slice(0, count - done)) yield { values: path, width: states };
    }
  };
}
