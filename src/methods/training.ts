// Runs a compiled training step, and stops at the last good state if it diverges.
import { InputError } from '../data/errors';
import { arraysOf, type Backend, type Probe, type Resumable } from '../engine';
import { carry, track, type Remembering } from './memory';
import type { FitContext, Progress } from './method';
import { isSound } from './sound';

/** An objective that falls below its best by this many times its size has diverged, though it is still finite. */
const DEEPEST_FALL = 100;

export interface Watch<Output, Model> extends Remembering {
  phase: string;
  steps: number;
  stepsPerReport?: number;
  /** Where reports are far apart, it also yields after so many steps, with no values and no model. */
  stepsPerPause?: number;
  /** For one stage of several: the steps taken before it, and those of the whole run. */
  within?: { before: number; total: number };
  /** What the user can change if it diverges, as a sentence. */
  cure: string;
  warn: FitContext['warn'];
  /** It is given each sound output, with the steps that this stage has taken. */
  report: (output: Output, step: number) => Report<Model> | Promise<Report<Model>>;
  /** Stops it early. What it goes by must be in the checkpoint. */
  isDone?: () => boolean;
}

export type Report<Model> = Pick<Progress<Model>, 'values' | 'model'>;

/** Its snapshot holds all that `run` and `output` change, on the device and on the host. */
export interface Trainer<Output> extends Resumable {
  run: (times: number) => Promise<void>;
  output: () => Promise<Output>;
}

/**
 * The step's output has an `objective` of order 1, such as a bound per row, and everything else that must stay finite.
 * After a checkpoint it goes on from there, and reports nothing if it had ended.
 */
export async function* watchTraining<Output extends { objective: Float64Array }, Model>(
  program: Trainer<Output>,
  watch: Watch<Output, Model>,
): AsyncGenerator<Progress<Model>, { output: Output; steps: number }, void> {
  const { phase, steps, stepsPerReport = 10, stepsPerPause = Infinity, cure, warn, report } = watch;
  const { before, total } = watch.within ?? { before: 0, total: steps };
  const loop = carry(watch, {
    step: 0,
    sinceReport: 0,
    best: -Infinity,
    good: undefined as Output | undefined,
    isOver: false,
  });
  using _tracked = track(watch, program);
  try {
    while (!loop.good || (!loop.isOver && loop.step < steps && !watch.isDone?.())) {
      const { step, best } = loop;
      const chunk = step === 0 ? 1 : Math.min(stepsPerReport - (step % stepsPerReport), steps - step);
      while (chunk - loop.sinceReport > stepsPerPause) {
        await program.run(stepsPerPause);
        loop.sinceReport += stepsPerPause;
        yield { phase, step: before + step + loop.sinceReport, steps: total };
      }
      await program.run(chunk - loop.sinceReport);
      loop.sinceReport = 0;
      const output = await program.output();
      const isFinite = arraysOf(output).every((array) => array.every(isSound));
      if (!isFinite || output.objective[0] < best - DEEPEST_FALL * (1 + Math.abs(best))) {
        if (!loop.good) throw new InputError(`Training diverged at step ${before + 1}. ${cure}`);
        warn(`Training diverged after step ${before + step}, so it stopped at its last good state. ${cure}`);
        break;
      }
      [loop.step, loop.best, loop.good] = [step + chunk, Math.max(best, output.objective[0]), output];
      yield { phase, step: before + loop.step, steps: total, ...(await report(output, loop.step)) };
    }
    return { output: loop.good, steps: loop.step };
  } finally {
    // Its caller may have stopped it early.
    loop.isOver = true;
  }
}

/** Loads a training step and lets it go, so that one too large for the back end is refused before any slow preparation. */
export async function assertStepFits(probe: Probe, backend: Backend): Promise<void> {
  using _program = await probe(backend);
}
