// What an online method is: pure functions of a state of fixed size, in the model's units.
import type { Scaling } from '../../blocks/scaling';
import type { Backend, Tensor, Tree, Values } from '../../engine';
import type { Picture } from '../../tasks/pictures';
import type { OneStep } from '../dynamics/one-step';
import type { Settings } from '../method';

export interface StreamShape {
  /** One for each target. A setting in the user's units is converted with them. */
  scalings: readonly Scaling[];
  controls: number;
  seed: number;
}

export type SampleTensors = {
  /** [targets], 0 at a gap */
  y: Tensor;
  mask: Tensor;
  /** [controls] */
  controls: Tensor;
  /** 1, or 0 while learning is paused. */
  learns: Tensor;
  /** 1 at the first sample of a recording, where the hidden state starts afresh and what was learned stays. */
  restarts: Tensor;
};

export type Moments = { mean: Tensor; variance: Tensor };

export type StepReport = {
  /** Of this sample's targets, before they are read. */
  predicted: Moments;
  /** Of the targets without their noise, after that. */
  filtered: Moments;
  /** Of the hidden state, after that. */
  hidden: Moments;
  /** Scalars to watch, such as the effective sample size. */
  values: Record<string, Tensor>;
};

/** The moments of new readings are [steps, targets], and a few noise-free `paths` [steps, targets, paths]. */
export type Forecast = Moments & { paths: Tensor };

export type Scene = {
  /** The particles as the targets that they imply: [targets, N], and perhaps their weights [N]. */
  particles: Tensor;
  weights?: Tensor;
  /** The next targets from each point of the grid, [targets, points]. Absent unless the targets are the whole state. */
  field?: Moments;
  /** What the method's own pictures need. */
  extra?: Record<string, Tensor>;
};

export interface Learner<State extends Tree = Tree> {
  /** Made of constants. */
  initial: State;
  /** Use float64 where the back end has it. */
  precise?: boolean;
  step(this: void, state: State, sample: SampleTensors, key: Tensor): { state: State; report: StepReport };
  /** For controls [steps, controls]. */
  forecast(state: State, controls: Tensor, key: Tensor): Forecast;
  /** `grid` is [targets, points]. */
  scene(state: State, grid: Tensor, key: Tensor): Scene;
  /** The learned transition, for ONNX. */
  oneStep?(state: State): OneStep;
  pictures?(extra: Values<Record<string, Tensor>>): Picture[];
}

export interface OnlineMethod<S> {
  learner(shape: StreamShape, settings: S): Learner;
  /** Refuses, with an InputError, more columns than it can take. */
  checkWidth?(targets: number, controls: number, settings: S): void;
  /** For targets such as counts, which are never rescaled: why a value cannot be one, or nothing if it can. */
  refusal?(settings: S): ((value: number) => string | undefined) | undefined;
}

export interface OnlineSetup {
  method: OnlineMethod<Settings>;
  settings: Settings;
  targets: number;
  controls: number;
  seed: number;
  backend: Backend;
}
