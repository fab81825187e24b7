// Adam over batches that are laid out on the host, one for each step.
import { clipped } from '../../blocks/ascent';
import { batchesOf, type Room } from '../../blocks/molecules/batch';
import {
  adamStart,
  adamStep,
  compile,
  constantsLike,
  randomKey,
  split,
  grad,
  together,
  variablesOf,
  zeros,
  type Backend,
  type HostRandom,
  type Resumable,
  type Tensor,
  type Tree,
  type Values,
} from '../../engine';
import type { PlainDiffusionSettings } from './settings';

/** The step descends `loss`. The mask's share of it is only reported. */
export type Losses = { loss: Tensor; mask?: Tensor };

export interface Descent<P extends Tree, Example extends Tree> extends Pick<
  PlainDiffusionSettings,
  'rate' | 'decay'
> {
  start: P;
  /** It gives the shapes of the examples. */
  blank: Example;
  nextExample: () => Values<Example>;
  /** Makes the draws of `nextExample` alone. A resumed run passes over its earlier steps with it. */
  skipExample: () => unknown;
  losses: (parameters: P, example: Example, key: Tensor) => Losses;
  steps: number;
  seed: number;
  longestGradient: number;
}

/** What `watchTraining` takes. The losses are those of the last step. */
export interface Descending<P extends Tree> extends Disposable, Resumable {
  bytes: number;
  run: (times: number) => Promise<void>;
  output: () => Promise<{ objective: Float64Array; losses: Values<Losses>; parameters: Values<P> }>;
  asTensors: (parameters: Values<P>) => P;
}

const PLATEAU = { factor: 0.6, patience: 10, checks: 400, floor: 0.02 };

/** The rate for each step. A plateau is judged on the mean of the losses that are recorded within each span of steps. */
export function rateSchedule({
  rate,
  decay,
  steps,
}: Pick<Descent<Tree, Tree>, 'rate' | 'decay' | 'steps'>): Resumable & {
  at: (step: number) => number;
  record: (step: number, loss: number) => void;
} {
  const plateau = { share: 1, best: Infinity, improved: 0, checked: 0, recent: [] as number[] };
  const span = Math.max(steps / PLATEAU.checks, 50);
  return {
    ...variablesOf(plateau),
    at: (step) =>
      rate * (decay === 'linear' ? Math.min(1, 2 * (1 - step / Math.max(steps, step + 1))) : plateau.share),
    record(step, loss) {
      const { share, best, improved, checked, recent } = plateau;
      recent.push(loss);
      if (step - checked < span) return;
      const mean = recent.reduce((a, b) => a + b) / recent.length;
      [plateau.checked, plateau.recent] = [step, []];
      if (mean < best) [plateau.best, plateau.improved] = [mean, step];
      else if (step - improved >= PLATEAU.patience * span)
        [plateau.share, plateau.improved] = [Math.max(share * PLATEAU.factor, PLATEAU.floor), step];
    },
  };
}

export async function compileDescent<P extends Tree, Example extends Tree>(
  backend: Backend,
  descent: Descent<P, Example>,
): Promise<Descending<P>> {
  const { start, blank, nextExample, losses, seed, longestGradient } = descent;
  const program = await compile(
    backend,
    { adam: adamStart(start), key: randomKey(seed, 'training'), example: blank, rate: zeros([]) },
    ({ adam, key, example, rate }) => {
      const [nextKey, drawKey] = split(key);
      let terms: Losses = { loss: zeros([]) };
      const gradient = grad((parameters: P) => (terms = losses(parameters, example, drawKey)).loss)(
        adam.parameters,
      );
      const next = adamStep(adam, clipped(gradient, longestGradient), { rate, beta1: 0.95 });
      return { state: { adam: next, key: nextKey, example, rate }, output: terms };
    },
  );
  const rates = rateSchedule(descent);
  let step = 0;
  const examples = {
    snapshot: (): number => step,
    restore(reached: number): void {
      for (; step < reached; step++) descent.skipExample();
    },
  };
  return {
    ...together(program, rates, examples),
    bytes: program.plan.bytes,
    async run(times) {
      for (const end = step + times; step < end; step++) {
        program.assign(({ example }) => example, nextExample());
        program.write(({ rate }) => rate, [rates.at(step)]);
        await program.run();
      }
    },
    async output() {
      const terms = await program.output();
      rates.record(step, terms.loss[0]);
      const parameters = await program.read(({ adam }) => adam.parameters);
      return { objective: terms.loss.map((loss) => -loss), losses: terms, parameters };
    },
    asTensors: (parameters) => constantsLike(start, parameters),
    [Symbol.dispose]: () => program[Symbol.dispose](),
  };
}

/** Batches of places among `sizes`, epoch after epoch. */
export function endlessBatches(sizes: readonly Room[], room: Room, random: HostRandom): () => number[] {
  function* shuffledForever(): Generator<number> {
    for (;;) yield* random.shuffled([...sizes.keys()]);
  }
  const batches = batchesOf(shuffledForever(), sizes, room);
  return () => batches.next().value ?? [];
}
