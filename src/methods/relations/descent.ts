// Adam on a loss of named terms, which are reported as it runs.
import {
  adamStart,
  adamStep,
  addAll,
  compile,
  constantsLike,
  exp,
  matmul,
  mul,
  neg,
  randomKey,
  split,
  valueAndGrad,
  zeros,
  type Probe,
  type Tensor,
  type Tree,
  type Values,
} from '../../engine';
import type { RelationModel, RelationProblem } from '../../tasks/relations/types';
import { learn } from '../memory';
import type { FitContext, Fitting, Progress } from '../method';
import { watchTraining } from '../training';
import { HIDDEN } from './latents';

const MOST_REPORTS = 100;
const MOST_EPOCHS_PER_REPORT = 10;

export type Terms = Record<string, Tensor>;

export interface Descent<Weights extends Tree> {
  start: Weights;
  /** The loss is their sum. */
  terms: (weights: Weights, key: Tensor, epoch: Tensor) => Terms;
  modelAt: (weights: () => Weights) => RelationModel;
  epochs: number;
  rate: number;
  /** The rate is multiplied by exp(−fading × epoch). */
  fading?: number;
  /** Where an epoch may be slow. */
  epochsPerPause?: number;
}

type Reached<Weights> = { weights: Weights; objective: Tensor; terms: Terms };

function reportOf<Weights extends Tree>(
  { start, modelAt }: Descent<Weights>,
  { weights, objective, terms }: Values<Reached<Weights>>,
): { values: Record<string, number>; model: RelationModel } {
  return {
    values: {
      loss: -objective[0],
      ...Object.fromEntries(Object.entries(terms).map(([name, [value]]) => [name, value])),
    },
    model: modelAt(() => constantsLike(start, weights)),
  };
}

async function* train<Weights extends Tree>(
  descent: Descent<Weights>,
  { backend, seed, warn, memory }: FitContext,
): AsyncGenerator<Progress<RelationModel>, { output: Values<Reached<Weights>>; steps: number }, void> {
  const { start, terms: termsAt, epochs, rate, fading = 0 } = descent;
  using program = await compile(
    backend,
    { adam: adamStart(start), key: randomKey(seed, 'training') },
    ({ adam, key }) => {
      const [nextKey, drawKey] = split(key);
      let terms: Terms = {};
      const { value, gradient } = valueAndGrad((weights: Weights) => {
        terms = termsAt(weights, drawKey, adam.steps);
        return addAll(...Object.values(terms));
      })(adam.parameters);
      const next = adamStep(adam, gradient, { rate: mul(exp(mul(adam.steps, -fading)), rate) });
      const output: Reached<Weights> = { weights: adam.parameters, objective: neg(value), terms };
      return { state: { adam: next, key: nextKey }, output };
    },
  );
  return yield* watchTraining(program, {
    phase: 'Training',
    steps: epochs,
    stepsPerReport: Math.min(Math.ceil(epochs / MOST_REPORTS), MOST_EPOCHS_PER_REPORT),
    stepsPerPause: descent.epochsPerPause,
    cure: 'Lower the learning rate.',
    warn,
    memory,
    report: (output) => reportOf(descent, output),
  });
}

export async function* descend<Weights extends Tree>(
  descent: Descent<Weights>,
  context: FitContext,
): Fitting<RelationModel> {
  const { output, steps } = yield* learn(context, 'networks', () => train(descent, context));
  return { ...reportOf(descent, output), steps };
}

/** Passes messages across all pairs of features, as every epoch does. */
export function probe({ views }: RelationProblem): Probe {
  const [n, m] = views.map(({ features }) => features.length);
  return (backend) =>
    compile(backend, zeros([n, m]), (links) => ({ state: links, output: matmul(links, zeros([m, HIDDEN])) }));
}
