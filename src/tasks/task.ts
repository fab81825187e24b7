import type { GivenSplit } from '../data/catalog/entry';
import type { OutputTable } from '../data/csv';
import type { Inputs } from '../data/inputs';
import type { SavedArrays } from '../data/formats/write-npz';
import type { Calibration } from './calibration';

export interface TaskInputs extends Inputs {
  target: readonly string[];
  controls: readonly string[];
  /** For data that is simulated. */
  seed: number;
}

export interface SplitRequest {
  split: GivenSplit;
  seed: number;
  /** The name of a paper's way to split and score, from the method's setting `protocol`. */
  protocol?: string;
  /** A saved model will answer, so nothing need be left to learn from. */
  isTrained?: boolean;
}

/** The names and encodings of the training data, which new data must be read by. A task adds its own. Plain data only. */
export type Layout = { target: string[]; controls: string[] };

/** A draft is quick and rough, for live views. */
export type Effort = 'draft' | 'full';

export interface TaskResult {
  metrics: Record<string, number>;
  predictions: OutputTable;
  /** Of the held-out predictions, where there are enough. */
  calibration?: Calibration;
  /** Further files, by their name without .csv. */
  tables?: Record<string, OutputTable>;
  /** Further text files that are no tables, by their whole name. */
  files?: Record<string, string>;
  /** How it was split and scored, in words, where a task has several ways. */
  protocol?: string;
  warnings: string[];
}

/** The types that flow through one task. */
export interface TaskTypes {
  /** What the user gave. */
  data: { warnings: string[] };
  /** Which of it is held out. */
  split: { warnings: string[] };
  /** What a method may see. It holds no held-out value. */
  problem: unknown;
  /** What a method gives back. */
  model: unknown;
  result: TaskResult;
  layout?: Layout;
}

/** A task owns the inputs, the split and the scores, so that all its methods are compared alike. */
export interface Task<T extends TaskTypes = TaskTypes> {
  id: string;
  /** The question that it answers. */
  title: string;
  /** The methods that any other should be seen beside. */
  baselines: readonly string[];
  /** A baseline so quick that it is scored beside every result. */
  reference?: string;
  /** Without a reference, the quick baseline that the command and the library try, to warn of a loss. */
  yardstick?: string;
  /** One file may serve several roles, so only the task's reader can tell that a required one is missing. */
  roles: { required: readonly string[]; optional: readonly string[] };
  /** It predicts no column, so a target or a control means that another task is wanted. */
  isWithoutTarget?: boolean;
  /** Text for an input that is named rather than given as a file, such as a preset model. */
  builtIn?(role: string, name: string): string | undefined;
  /** The split to use when none is asked for, if that is not a fifth. */
  usualSplit?(data: T['data']): GivenSplit | undefined;
  /** The readers are loaded when they are first needed. Given a saved model's layout, it reads by that, or refuses. */
  read(inputs: TaskInputs, layout?: T['layout']): Promise<T['data']>;
  /** A transductive model answers only the nodes or sites that it was trained on. */
  layoutOf?(data: T['data'], isTransductive: boolean, split: T['split']): NonNullable<T['layout']>;
  /** Whether files that several tasks could read are meant for this one. */
  claims?(inputs: TaskInputs): Promise<boolean>;
  /** It is never guessed unless it claims the files. */
  needsClaim?: boolean;
  /** What was read, in a line. */
  describe(data: T['data']): string;
  split(data: T['data'], request: SplitRequest): T['split'];
  problem(data: T['data'], split: T['split']): T['problem'];
  assess(data: T['data'], split: T['split'], model: T['model'], effort: Effort): Promise<T['result']>;
  /** The result without what the page can make again, where that would be slow to send and to store. */
  forPage?(result: T['result']): T['result'];
  /** Refuses more draws than can be held, before the run starts. */
  checkSamples?(data: T['data'], count: number): void;
  /** Joint draws from the posterior given every known value, with the names along their axes, if the model has any. */
  sample(data: T['data'], model: T['model'], count: number): Promise<SavedArrays | undefined>;
}
