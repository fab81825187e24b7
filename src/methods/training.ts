// Runs a compiled training step, and stops at the last good state if it diverges.
import { InputError } from '../data/errors';
import { arraysOf } from '../engine';
import type { FitContext, Progress } from './method';

/** A GPU may saturate rather than give an infinity. */
const LARGEST_SOUND = 1e30;
/** An objective that falls below its best by this many times its size has diverged, though it is still finite. */
const DEEPEST_FALL = 100;

export interface Watch<Output, Model> {
  phase: string;
  steps: number;
  stepsPerReport?: number;
  /** For one stage of several: the steps taken before it, and those of the whole run. */
  within?: { before: number; total: number };
  /** What the user can change if it diverges, as a sentence. */
  cure: string;
  warn: FitContext['warn'];
  report: (output: Output) => Pick<Progress<Model>, 'values' | 'model'>;
}

/** The step's output has an `objective` of order 1, such as a bound per row, and everything else that must stay finite. */
export async function* watchTraining<Output extends { objective: Float64Array }, Model>(
  program: { run: (times: number) => Promise<void>; output: () => Promise<Output> },
  {
    phase,
    steps,
    stepsPerReport = 10,
    within: { before, total } = { before: 0, total: steps },
    cure,
    warn,
    report,
  }: Watch<Output, Model>,
): AsyncGenerator<Progress<Model>, { output: Output; steps: number }, void> {
  let [step, best] = [0, -Infinity];
  let good: Output | undefined;
  do {
    const chunk = step === 0 ? 1 : Math.min(stepsPerReport - (step % stepsPerReport), steps - step);
    await program.run(chunk);
    const output = await program.output();
    const isFinite = arraysOf(output).every((array) =>
      array.every((value) => Math.abs(value) < LARGEST_SOUND),
    );
    if (!isFinite || output.objective[0] < best - DEEPEST_FALL * (1 + Math.abs(best))) {
      if (!good) throw new InputError(`Training diverged at step ${before + 1}. ${cure}`);
      warn(`Training diverged after step ${before + step}, so it stopped at its last good state. ${cure}`);
      break;
    }
    [step, best, good] = [step + chunk, Math.max(best, output.objective[0]), output];
    yield { phase, step: before + step, steps: total, ...report(output) };
  } while (step < steps);
  return { output: good, steps: step };
}
