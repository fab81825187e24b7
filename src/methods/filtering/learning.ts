// Fits the parameters that a model marks as learned, by maximum likelihood.
import { compileObjective } from '../../blocks/compiled-objective';
import { minimise, minimum, newSearch, type Iterate } from '../../data/lbfgs';
import { expectedLogJoint, extendedLogLikelihood } from '../../blocks/state-space/likelihoods';
import {
  fromInitialState,
  linearModelOf,
  maskedReadings,
  stackRows,
} from '../../blocks/state-space/linearisation';
import { InputError } from '../../data/errors';
import { firstNonLinearTerm, type Parameter, type StateSpaceModel } from '../../data/model/model';
import {
  add,
  compile,
  exp,
  mul,
  neg,
  reshape,
  tensor,
  where,
  zeros,
  type Backend,
  type Tensor,
} from '../../engine';
import { kalmanFilter, kalmanSmoother, sumInto } from '../../kernels';
import type { FilterProblem } from '../../tasks/filtering/types';
import { carry, learn, type Remembering } from '../memory';
import type { FitContext, Progress } from '../method';
import { isSound } from '../sound';

export type Optimiser = 'gradient' | 'em';

const STEPS_PER_MAXIMISATION = 50;

/** The optimiser starts at 0 and moves in units of each start: a positive one is scaled, and any other is shifted. */
export function valueAt({ value, isPositive }: Parameter, x: number): number {
  return isPositive ? value * Math.exp(x) : value + x * (Math.abs(value) || 1);
}

function parametersAt({ parameters }: StateSpaceModel, x: Tensor): Tensor {
  const places = parameters.flatMap(({ isLearned }, i) => (isLearned ? [i] : []));
  const moves = sumInto(x, tensor(places), parameters.length);
  const [start, isPositive, unit] = [
    (one: Parameter) => one.value,
    (one: Parameter) => Number(one.isPositive),
    (one: Parameter) => Math.abs(one.value) || 1,
  ].map((part) => tensor(parameters.map(part)));
  return where(isPositive, mul(start, exp(mul(moves, isPositive))), add(start, mul(moves, unit)));
}

export function learnedOf({ parameters }: StateSpaceModel): Parameter[] {
  return parameters.filter(({ isLearned }) => isLearned);
}

export function lossOf({ model, ...recording }: FilterProblem): (x: Tensor) => Tensor {
  const { inputs, readings } = fromInitialState(model, recording);
  const [given, observed] = [stackRows(inputs), maskedReadings(readings)];
  const isLinear =
    !firstNonLinearTerm(model, [...model.transition, ...model.observation]) &&
    model.measurement.kind !== 'poisson';
  return (x) => {
    const parameters = parametersAt(model, x);
    if (!isLinear) return neg(extendedLogLikelihood(model, given, observed, parameters));
    return neg(reshape(kalmanFilter(linearModelOf(model, given, parameters), observed).logLikelihood, []));
  };
}

async function* byGradient(
  problem: FilterProblem,
  backend: Backend,
  steps: number,
  context: Remembering = {},
): AsyncGenerator<Iterate, void, void> {
  const size = learnedOf(problem.model).length;
  using objective = await compileObjective(backend, size, undefined, lossOf(problem));
  yield* minimise(objective.evaluate, new Float64Array(size), steps, carry(context, newSearch()));
}

/** The M-step is solved numerically, so that it serves any parameter of a linear model, tied or not. */
async function* byEm(
  { model, ...recording }: FilterProblem,
  backend: Backend,
  steps: number,
  context: Remembering = {},
): AsyncGenerator<Iterate, void, void> {
  const { inputs, readings } = fromInitialState(model, recording);
  const [given, observed] = [stackRows(inputs), maskedReadings(readings)];
  const size = learnedOf(model).length;
  const n = model.states.length;
  using expectation = await compile(
    backend,
    zeros([size]),
    (x) => {
      const linear = linearModelOf(model, given, parametersAt(model, x));
      const filtered = kalmanFilter(linear, observed);
      return {
        state: x,
        output: {
          logLikelihood: filtered.logLikelihood,
          smoothed: kalmanSmoother(linear, observed, filtered),
        },
      };
    },
    { precise: true },
  );
  const [mean, cov] = [1, n].map((columns) => zeros([1, inputs.length, n, columns]));
  using maximisation = await compileObjective(backend, size, { mean, cov, cross: cov }, (x, smoothed) =>
    neg(expectedLogJoint(linearModelOf(model, given, parametersAt(model, x)), observed, smoothed)),
  );

  const loop = carry<{ step: number; x: Float64Array }>(context, { step: 0, x: new Float64Array(size) });
  for (; loop.step <= steps; loop.step++) {
    const { x } = loop;
    expectation.write((state) => state, x);
    await expectation.run();
    const { logLikelihood, smoothed } = await expectation.output();
    yield { x, value: -logLikelihood[0] };
    maximisation.setInputs(smoothed);
    const next = await minimum(maximisation.evaluate, x, STEPS_PER_MAXIMISATION);
    if (next.x === x) return;
    loop.x = next.x;
  }
}

export const OPTIMISERS = { gradient: byGradient, em: byEm };

export function learnedValues(model: StateSpaceModel): Record<string, number> {
  return Object.fromEntries(learnedOf(model).map(({ name, value }) => [name, value]));
}

/** The learned values, named so that they can stand beside a run's scores. */
export function learnedMetrics(model: StateSpaceModel): Record<string, number> {
  return Object.fromEntries(learnedOf(model).map(({ name, value }) => [`learned.${name}`, value]));
}

function withValues(model: StateSpaceModel, values: Readonly<Record<string, number>>): StateSpaceModel {
  const parameters = model.parameters.map((one) =>
    one.isLearned ? { ...one, value: values[one.name] } : one,
  );
  return { ...model, parameters };
}

/** Gives the model with its learned parameters at their best values. */
export async function* learnModel(
  problem: FilterProblem,
  steps: number,
  context: FitContext,
  optimiser: Optimiser = 'gradient',
): AsyncGenerator<Progress<never>, StateSpaceModel, void> {
  const { model } = problem;
  const learned = learnedOf(model);
  if (learned.length === 0 || steps === 0) return model;
  const best = yield* learn(context, 'parameters', async function* () {
    let values = learnedValues(model);
    // After a checkpoint, an optimiser first repeats the iterate of that step.
    const loop = carry(context, { step: 0 });
    for await (const { x, value } of OPTIMISERS[optimiser](problem, context.backend, steps, context)) {
      const { step } = loop;
      if (!isSound(value))
        throw new InputError(
          `${model.file}: the likelihood is not finite after ${step} steps of learning. Start the parameters closer to their likely values.`,
        );
      values = Object.fromEntries(learned.map((parameter, i) => [parameter.name, valueAt(parameter, x[i])]));
      yield { phase: 'Learning the parameters', step, steps, values: { logLikelihood: -value, ...values } };
      loop.step++;
    }
    if (loop.step > steps)
      context.warn(`The parameters were still moving after ${steps} steps; raise learnSteps.`);
    return values;
  });
  return withValues(model, best);
}
