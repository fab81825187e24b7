import type { BackendName } from '../../engine';
import type { ComparedRow } from '../../notebook/compare';
import type { Effort, TaskTypes } from '../../tasks/task';

/** All that the page knows about a run. The worker sends the fields that change. */
export interface RunState<T extends TaskTypes = TaskTypes> {
  status: 'idle' | 'loading' | 'training' | 'paused' | 'solving' | 'done' | 'cancelled' | 'failed';
  error?: string;
  warnings: string[];
  data?: T['data'];
  /** The share that is held out when the cell names none. */
  usualHoldout?: number;
  /** Whether the results are for a split that the user has painted. */
  isBrushed?: boolean;
  /** The split that the model was trained on. */
  split?: T['split'];
  backend?: { name: BackendName; device: string; reason?: string };
  /** Shader dispatches so far. */
  dispatches: number;
  progress?: { phase: string; step: number; steps: number; secondsLeft?: number };
  /** The method's live values, at each report. */
  trace: { step: number; values: Record<string, number> }[];
  /** What the model has learned so far. */
  values?: Record<string, number>;
  /** Scores that only this method has. */
  metrics?: Record<string, number>;
  /** Known once the trained model has given its full answer. */
  canBeSaved?: boolean;
  result?: T['result'] & { effort: Effort };
  /** For a compare cell, in place of all that follows a single run. */
  comparison?: ComparedRow[];
  /** The result of each baseline that has run, on the same split as `result`. */
  baselines: Partial<Record<string, T['result']>>;
}

export const INITIAL_STATE: RunState = {
  status: 'idle',
  warnings: [],
  dispatches: 0,
  trace: [],
  baselines: {},
};
