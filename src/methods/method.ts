import type { z } from 'zod';
import type { Backend, OnnxNetwork, Probe } from '../engine';
import type { Task, TaskTypes } from '../tasks/task';
import type { Remembering } from './memory';
import type { OnlineMethod } from './streams/learner';

export type Preset = 'quick' | 'paper';
export type SettingValue = number | string | boolean;
export type Settings = Record<string, SettingValue>;

export interface FitContext extends Remembering {
  backend: Backend;
  seed: number;
  warn: (message: string) => void;
  /** Hands over a resource that the model needs. It is disposed of when the run is closed. */
  keep: <T extends Disposable>(resource: T) => T;
}

export interface Progress<Model> {
  phase: string;
  step: number;
  steps: number;
  /** Quantities to show live, by name. */
  values?: Record<string, number>;
  /** The model as it stands, once it can predict. */
  model?: Model;
}

export interface Fitted<Model> {
  model: Model;
  steps: number;
  /** What was learned, by name. */
  values: Record<string, number>;
  /** Scores that only this method has. */
  metrics?: Record<string, number>;
  /** What it can export to ONNX. It must work after the run is closed. */
  network?: () => OnnxNetwork | undefined;
}

/** The caller owns the loop: it pauses by not asking for more, and cancels with `return`. */
export type Fitting<Model> = AsyncGenerator<Progress<Model>, Fitted<Model>, void>;

export interface Implementation<T extends TaskTypes, S> {
  /** Refuses, with an InputError, a problem that the method cannot take. A saved model needs nothing to learn from. */
  check?(problem: T['problem'], settings: S, isTrained?: boolean): void;
  /** It learns something of each node or site, so that a saved model answers only those. */
  isTransductive?(problem: T['problem'], settings: S): boolean;
  /** For a method that can also take one sample at a time. */
  online?: OnlineMethod<S>;
  probe(problem: T['problem'], settings: S): Probe;
  fit(problem: T['problem'], settings: S, context: FitContext): Fitting<T['model']>;
}

/** A paper's figures on a catalog data set, with the settings that define its model. */
export interface Published<S> {
  data: string;
  settings: Partial<S>;
  metrics: Record<string, number>;
}

export interface Method<T extends TaskTypes = TaskTypes, S extends Settings = Settings> {
  id: string;
  task: Task<T>;
  /** Its implementation has `online`. */
  isOnline?: boolean;
  title: string;
  paper: string;
  /** Its defaults are the quick preset. Forms, help and validation all come from it. */
  settings: z.ZodObject & z.ZodType<S>;
  /** Where the paper preset differs from the defaults. It may depend on the settings that the user chose. */
  paperPreset(chosen: Partial<S>): Partial<S>;
  /** Beside another method of its task it takes these settings from that one, so that both have the same budget. */
  inherits?: readonly string[];
  published?: Published<S>[];
  load(): Promise<Implementation<T, S>>;
}
