// A learner, compiled. Its state stays on the device between samples.
import { NO_SCALING } from '../../blocks/scaling';
import {
  abs,
  addAll,
  compile,
  leavesOf,
  less,
  mapTree,
  randomKey,
  split,
  sum,
  tensor,
  where,
  zeros,
  type Backend,
  type Program,
  type Tensor,
  type Tree,
  type Values,
} from '../../engine';
import { LARGEST_SOUND } from '../sound';
import type { Forecast, Learner, OnlineSetup, SampleTensors, Scene, StepReport } from './learner';

type Carried = { own: Tree; key: Tensor };
type Stepping = Program<{ carried: Carried; sample: SampleTensors }, StepReport & { isSound: Tensor }>;
type Question<Answer extends Tree> = Program<{ carried: Carried; input: Tensor }, Answer>;

export class Machine {
  readonly learner: Learner;
  private readonly backend: Backend;
  private readonly program: Stepping;
  private readonly questions = new Map<string, { shape: string; program: Question<Tree> }>();

  private constructor(learner: Learner, backend: Backend, program: Stepping) {
    this.learner = learner;
    this.backend = backend;
    this.program = program;
  }

  /** A step that would leave anything not finite leaves the state as it was. */
  static async open(
    learner: Learner,
    backend: Backend,
    targets: number,
    controls: number,
    seed: number,
  ): Promise<Machine> {
    const blank = {
      y: zeros([targets]),
      mask: zeros([targets]),
      controls: zeros([controls]),
      learns: zeros([]),
      restarts: zeros([]),
    };
    const program: Stepping = await compile(
      backend,
      { carried: { own: learner.initial, key: randomKey(seed, 'stream') }, sample: blank },
      ({ carried, sample }) => {
        const [key, stepKey] = split(carried.key);
        const { state, report } = learner.step(carried.own, sample, stepKey);
        const size = addAll(
          ...leavesOf([state, report.predicted, report.filtered]).map((leaf) => sum(abs(leaf))),
        );
        const isSound = less(size, LARGEST_SOUND);
        const before = leavesOf(carried.own);
        const own = mapTree(state, (leaf, i) => where(isSound, leaf, before[i]));
        return { state: { carried: { own, key }, sample }, output: { ...report, isSound } };
      },
      { precise: learner.precise },
    );
    return new Machine(learner, backend, program);
  }

  /** For timing. */
  run(times: number): Promise<void> {
    return this.program.run(times);
  }

  async step(sample: Values<SampleTensors>): Promise<Values<StepReport> | undefined> {
    this.program.assign((state) => state.sample, sample);
    await this.program.run();
    const report = await this.program.output();
    return report.isSound[0] === 1 ? report : undefined;
  }

  /** Row-major [steps, controls]. */
  forecast(controls: Float64Array, steps: number): Promise<Values<Forecast>> {
    return this.ask('forecast', controls, [steps, controls.length / steps], (own, input, key) =>
      this.learner.forecast(own, input, key),
    );
  }

  scene(grid: Float64Array, targets: number): Promise<Values<Scene>> {
    return this.ask('scene', grid, [targets, grid.length / targets], (own, input, key) =>
      this.learner.scene(own, input, key),
    );
  }

  save(): Promise<Float64Array[]> {
    return this.program.read(({ carried }) => leavesOf(carried));
  }

  /** The sizes of the arrays that `save` gives. */
  get sizes(): number[] {
    return leavesOf({ own: this.learner.initial, key: randomKey(0) }).map(({ size }) => size);
  }

  load(arrays: Float64Array[]): void {
    this.program.assign(({ carried }) => leavesOf(carried), arrays);
  }

  /** Asks about a copy of the state, so that asking changes no later result. */
  private async ask<Answer extends Tree>(
    kind: string,
    input: Float64Array,
    shape: number[],
    answer: (own: Tree, input: Tensor, key: Tensor) => Answer,
  ): Promise<Values<Answer>> {
    let question = this.questions.get(kind);
    if (question?.shape !== shape.join()) {
      question?.program[Symbol.dispose]();
      const initial = { carried: { own: this.learner.initial, key: randomKey(0) }, input: zeros(shape) };
      const step = (state: typeof initial): { state: typeof initial; output: Tree } => ({
        state,
        output: answer(state.carried.own, state.input, split(state.carried.key, 3)[2]),
      });
      question = {
        shape: shape.join(),
        program: await compile(this.backend, initial, step, { precise: this.learner.precise }),
      };
      this.questions.set(kind, question);
    }
    const { program } = question;
    program.assign(({ carried }) => leavesOf(carried), await this.save());
    program.write((state) => state.input, input);
    await program.run();
    return (await program.output()) as Values<Answer>;
  }

  [Symbol.dispose](): void {
    this.program[Symbol.dispose]();
    for (const { program } of this.questions.values()) program[Symbol.dispose]();
  }
}

/** The learner's state as constants, from the arrays that `save` gave. */
export function ownState({ initial }: Learner, arrays: readonly Float64Array[]): Tree {
  const like: Carried = { own: initial, key: randomKey(0) };
  return mapTree(like, ({ shape }, i) => tensor(arrays[i], shape)).own;
}

/** For timing a back end. */
export function blankMachine({
  method,
  settings,
  targets,
  controls,
  seed,
  backend,
}: OnlineSetup): Promise<Machine> {
  const learner = method.learner(
    { scalings: Array.from({ length: targets }, () => NO_SCALING), controls, seed },
    settings,
  );
  return Machine.open(learner, backend, targets, controls, seed);
}
