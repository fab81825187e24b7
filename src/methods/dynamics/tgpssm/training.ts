// The two compiled steps. Beside the parameters, they carry the constraint and report the terms of the bound.
import { clipped, fadingRate } from '../../../blocks/ascent';
import {
  adamStart,
  adamStep,
  add,
  compile,
  exp,
  full,
  mul,
  neg,
  randomKey,
  split,
  stopGradient,
  vjp,
  zerosLike,
  type AdamState,
  type Backend,
  type Program,
  type Tensor,
} from '../../../engine';
import { newConstraint, updateConstraint, type Constraint } from './constraint';
import { elboOf, type Terms } from './elbo';
import { elboTerms, pretrainingObjective, type Guess, type Parameters, type Prepared } from './objective';

const LONGEST_GRADIENT = 10;
const FINAL_RATE_SHARE = 0.1;

type Step = { value: Tensor; terms: Terms; constraint: Constraint };
/** The parameters are those that gave the terms. `objective` is the bound for each row. */
export type Reached = { parameters: Parameters; objective: Tensor } & Omit<Step, 'value'>;
export type Training = Program<{ adam: AdamState<Parameters>; key: Tensor; constraint: Constraint }, Reached>;

function compileClimb(
  backend: Backend,
  start: { parameters: Parameters; key: Tensor; constraint: Constraint },
  schedule: { rate: number; steps: number },
  stepOf: (parameters: Parameters, key: Tensor, constraint: Constraint) => Step,
): Promise<Training> {
  const { parameters: first, ...rest } = start;
  return compile(backend, { adam: adamStart(first), ...rest }, ({ adam, key, constraint }) => {
    const [nextKey, drawKey] = split(key);
    const { value: step, pull } = vjp((at: Parameters) => stepOf(at, drawKey, constraint), adam.parameters);
    const gradient = pull({ ...zerosLike(step), value: full([], 1) });
    const rate = neg(fadingRate(adam.steps, { ...schedule, finalShare: FINAL_RATE_SHARE }));
    const next = adamStep(adam, clipped(gradient, LONGEST_GRADIENT), { rate });
    return {
      state: { adam: next, key: nextKey, constraint: step.constraint },
      output: {
        parameters: adam.parameters,
        objective: elboOf(step.terms),
        terms: step.terms,
        constraint: step.constraint,
      },
    };
  });
}

/** Its moving average of Rec ends as the constraint's R₀. */
export function compilePretraining(
  backend: Backend,
  prepared: Prepared,
  parameters: Parameters,
  seed: number,
  guess?: Guess,
): Promise<Training> {
  const { rate, pretraining } = prepared.settings;
  return compileClimb(
    backend,
    { parameters, key: randomKey(seed, 'pre-training'), constraint: newConstraint(0) },
    { rate: 2 * rate, steps: pretraining },
    (at, key, constraint) => {
      const { value, terms } = pretrainingObjective(at, key, prepared, guess);
      return { value, terms, constraint: updateConstraint(constraint, terms.reconstruction) };
    },
  );
}

/** ELBO + β Rec, with β updated first and then held. Joint training has a fixed weight in its place. */
export function lagrangian(terms: Terms, before: Constraint, { settings }: Prepared): Step {
  const isConstrained = settings.training === 'constrained';
  const constraint = isConstrained ? updateConstraint(before, stopGradient(terms.reconstruction)) : before;
  const beta = isConstrained ? exp(constraint.logBeta) : settings.recWeight - 1;
  return { value: add(elboOf(terms), mul(terms.reconstruction, beta)), terms, constraint };
}

export function compileTraining(
  backend: Backend,
  prepared: Prepared,
  parameters: Parameters,
  seed: number,
  goal = 0,
): Promise<Training> {
  return compileClimb(
    backend,
    { parameters, key: randomKey(seed, 'training'), constraint: newConstraint(goal) },
    prepared.settings,
    (at, key, constraint) => lagrangian(elboTerms(at, key, prepared), constraint, prepared),
  );
}
