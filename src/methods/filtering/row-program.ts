// Runs a step over the rows of a series, with its state on the device.
import type { Filter } from '../../blocks/state-space/filter';
import type { Gaussian } from '../../blocks/state-space/gaussian';
import type { Report } from '../../blocks/state-space/report';
import { rowOf, type CompiledModel, type Row, type RowInputs } from '../../blocks/state-space/row';
import { logGamma } from '../../data/statistics';
import {
  compile,
  evaluate,
  leavesOf,
  mapTree,
  randomKey,
  seedWords,
  tensor,
  where,
  zeros,
  zerosLike,
  type Backend,
  type Tensor,
  type Tree,
  type Values,
} from '../../engine';
import { track, type Remembering } from '../memory';
import { openNetworks, standIns, type Call } from './network-calls';

const MOST_ROWS_AT_ONCE = 16;
/** Above the 100 ms in which some browsers notice that the GPU has finished. */
const QUICK_MILLISECONDS = 250;

export interface RowValues {
  /** Decides the row's random numbers, so that they do not depend on what came before. */
  index: number;
  inputs: Float64Array;
  readings: Float64Array;
}

export interface RowProgram<State extends Tree, Output extends Tree> extends Disposable {
  advance: (row: RowValues) => Promise<Values<Output>>;
  /** The same for several rows, in one read-back. */
  advanceAll: (rows: readonly RowValues[]) => Promise<Values<Output>[]>;
  read: () => Promise<Values<State>>;
  write: (state: Values<State>) => void;
}

export interface Setting extends Remembering {
  backend: Backend;
  compiled: CompiledModel;
  seed: number;
}

/** `like` gives the shapes of the state, which starts at zero. */
export async function compileRows<State extends Tree, Output extends Tree>(
  { backend, compiled, seed }: Setting,
  kind: { isOpening: boolean; keepsMixtures: boolean },
  like: State,
  step: (state: State, row: Row, key: Tensor) => { state: State; report: Output },
): Promise<RowProgram<State, Output>> {
  const { observation, controls, measurement } = compiled.model;
  const blank: RowInputs = {
    inputs: zeros([2 + controls.length]),
    z: zeros([observation.length]),
    mask: zeros([observation.length]),
    logFactorials: zeros([]),
  };
  const start = { carried: zerosLike(like), row: blank, key: randomKey(0) };
  const networks = await openNetworks(compiled.model);
  const traceStep = (
    state: typeof start,
    answers?: Tensor[],
  ): ReturnType<typeof step> & { calls: Call[] } => {
    const { calls, functions } = standIns(compiled.model, networks, answers);
    return { ...step(state.carried, rowOf(compiled, state.row, kind, functions), state.key), calls };
  };
  const calls = compiled.model.networks ? traceStep(start).calls : [];
  const initial = {
    ...start,
    answers: calls.map(({ answer }) => answer),
    questions: calls.map(({ question }) => zeros(question.shape)),
    isTrial: zeros([]),
  };
  const program = await compile(
    backend,
    initial,
    (state) => {
      const result = traceStep(state, state.answers);
      const before = leavesOf(state.carried);
      const carried =
        calls.length > 0
          ? mapTree(result.state, (leaf, i) => where(state.isTrial, before[i], leaf))
          : result.state;
      const questions = result.calls.map(({ question }) => question);
      return { state: { ...state, carried, questions }, output: result.report };
    },
    { precise: true },
  );

  const feed = ({ index, inputs, readings }: RowValues): void => {
    const z = readings.map((value) => value || 0);
    const logFactorials =
      measurement.kind === 'poisson' ? z.reduce((total, count) => total + logGamma(count + 1), 0) : 0;
    program.assign((state) => state.row, {
      inputs,
      z,
      mask: readings.map((value) => Number(!Number.isNaN(value))),
      logFactorials: Float64Array.of(logFactorials),
    });
    program.write((state) => state.key, seedWords(seed, `row ${index}`));
  };
  const advanceAsking = async (row: RowValues): Promise<Values<Output>> => {
    feed(row);
    program.write((state) => state.isTrial, [1]);
    for (const [i, { respond }] of calls.entries()) {
      await program.run();
      const answer = await respond(await program.read((state) => state.questions[i]), row.inputs);
      program.write((state) => state.answers[i], answer);
    }
    program.write((state) => state.isTrial, [0]);
    await program.run();
    return program.output();
  };
  const advanceAll = async (rows: readonly RowValues[]): Promise<Values<Output>[]> => {
    if (calls.length === 0) return program.runEach(rows.map((row) => () => feed(row)));
    const reports: Values<Output>[] = [];
    for (const row of rows) reports.push(await advanceAsking(row));
    return reports;
  };
  return {
    advance: async (row) => (await advanceAll([row]))[0],
    advanceAll,
    read: () => program.read((state) => state.carried),
    write: (values) => program.assign((state) => state.carried, values),
    [Symbol.dispose]: () => [program, networks].forEach((held) => held[Symbol.dispose]()),
  };
}

export function initialGaussian({ initial: { mean, cov } }: CompiledModel): Gaussian {
  return { mean: tensor(mean, [1, mean.length]), cov: tensor(cov.flat(), [1, mean.length, mean.length]) };
}

/** The first row is compiled apart, unless the initial state comes a step before it. Rows that are `done` are left out. */
export function phasesOf(
  { model }: CompiledModel,
  rows: readonly RowValues[],
  done = 0,
): { isOpening: boolean; part: RowValues[] }[] {
  const opening = model.startsBefore ? 0 : 1;
  return [
    { isOpening: true, part: rows.slice(done, opening) },
    { isOpening: false, part: rows.slice(Math.max(done, opening)) },
  ].filter(({ part }) => part.length > 0);
}

/** Batches grow while they are quick, so that a slow filter still shows each row as it comes. */
async function* inBatches<Output>(
  advanceAll: (rows: readonly RowValues[]) => Promise<Output[]>,
  rows: readonly RowValues[],
  most: number,
): AsyncGenerator<Output[], void, void> {
  for (let first = 0, count = 1; first < rows.length;) {
    const started = performance.now();
    const reports = await advanceAll(rows.slice(first, (first += count)));
    if (performance.now() - started < QUICK_MILLISECONDS) count = Math.min(2 * count, most);
    yield reports;
  }
}

/** Yields the report of each row in turn. */
export type Pass = (
  setting: Setting,
  rows: readonly RowValues[],
) => AsyncGenerator<Values<Report>, void, void>;

export function passOf<State extends Tree>(filter: Filter<State>): Pass {
  return async function* (setting, rows) {
    const start = filter.start(initialGaussian(setting.compiled), randomKey(setting.seed, 'start'));
    // The state is that after the rows that are done, of which the last batch may still wait to be reported.
    const loop = {
      done: 0,
      waiting: [] as Values<Report>[],
      state: await evaluate(setting.backend, start, { precise: true }),
    };
    let read = async (): Promise<Values<State>> => loop.state;
    using _tracked = track(setting, {
      snapshot: async () => ({ ...loop, state: await read() }),
      restore: (snapshot: typeof loop) => void Object.assign(loop, snapshot),
    });
    function* flush(): Generator<Values<Report>> {
      for (let report; (report = loop.waiting.shift());) yield report;
    }

    yield* flush();
    for (const { isOpening, part } of phasesOf(setting.compiled, rows, loop.done)) {
      using program = await compileRows(
        setting,
        { isOpening, keepsMixtures: filter.keepsMixtures ?? false },
        start,
        (...given) => filter.step(...given),
      );
      program.write(loop.state);
      read = program.read;
      const most = setting.backend.name === 'webgpu' ? MOST_ROWS_AT_ONCE : 1;
      for await (const reports of inBatches(program.advanceAll, part, most)) {
        [loop.done, loop.waiting] = [loop.done + reports.length, reports];
        yield* flush();
      }
      if (isOpening) loop.state = await read();
    }
  };
}
