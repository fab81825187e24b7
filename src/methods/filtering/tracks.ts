import { linearise, stackRows, type Recording } from '../../blocks/state-space/linearisation';
import { summarise } from '../../blocks/state-space/report';
import { readingSpread, type CompiledModel } from '../../blocks/state-space/row';
import { InputError, quote } from '../../data/errors';
import type { StateSpaceModel } from '../../data/model/model';
import { evaluate, reshape, tensor, wasmBackend, type Tensor } from '../../engine';
import type { FilterProblem, RowEstimate } from '../../tasks/filtering/types';
import { isSound } from '../sound';
import { openNetworks, slopesOf } from './network-calls';

/** Stops a filter that has broken down, rather than let it report nonsense. */
export function assertSound(
  { model, labels }: FilterProblem,
  t: number,
  { mean, variance, fitted, diagnostics }: RowEstimate,
): void {
  const state = mean.findIndex((value, i) => !isSound(value) || !isSound(variance[i]) || variance[i] < 0);
  // Where every weight is 0, the log evidence is only near IMPOSSIBLE.
  if (state < 0 && fitted.every(isSound) && isSound(10 * (diagnostics.logEvidence?.[0] ?? 0))) return;
  const what =
    state < 0
      ? 'the reading cannot be explained'
      : `the estimate of ${quote(model.states[state])} is not finite`;
  throw new InputError(
    `${model.file}: at time ${labels[t]} ${what}. ${model.networks ? 'A network or an equation' : 'An equation'} overflows or leaves its domain there; check it, narrow the initial sd, or try bootstrap.`,
  );
}

/** h and its Jacobian at every row's mean. */
async function linearisedSensor(
  model: StateSpaceModel,
  inputs: Recording['inputs'],
  means: Float64Array,
  covs: Float64Array,
): Promise<{ value: Tensor; jacobian: Tensor }> {
  const n = model.states.length;
  using networks = await openNetworks(model);
  if (!networks.observation) {
    const parameters = tensor(model.parameters.map((parameter) => parameter.value));
    return linearise(
      model,
      model.observation,
      tensor(means, [inputs.length, n]),
      stackRows(inputs),
      parameters,
    );
  }
  const [values, slopes]: Float64Array[][] = [[], []];
  for (const [t, row] of inputs.entries()) {
    const mean = means.subarray(t * n, (t + 1) * n);
    const variance = mean.map((_, i) => covs[(t * n + i) * n + i]);
    values.push(await networks.observation.apply(mean, row));
    slopes.push(await slopesOf(networks.observation, mean, variance, row));
  }
  return { value: stackRows(values), jacobian: stackRows(slopes) };
}

/** The estimates of a Gaussian at every row, from means [rows, n] and covariances [rows, n, n]. */
export async function gaussianRows(
  { model, measurement }: CompiledModel,
  { inputs }: Recording,
  means: Float64Array,
  covs: Float64Array,
): Promise<RowEstimate[]> {
  const [count, n, p] = [inputs.length, model.states.length, model.observation.length];
  const mean = tensor(means, [count, n]);
  const { value, jacobian } = await linearisedSensor(model, inputs, means, covs);
  const belief = {
    mean: reshape(mean, [count, 1, n]),
    cov: tensor(covs, [count, 1, n, n]),
    expected: reshape(value, [count, 1, p]),
    H: reshape(jacobian, [count, 1, p, n]),
  };
  const all = await evaluate(
    wasmBackend('float64'),
    summarise(model, belief, (expected) => readingSpread(measurement, expected)),
  );
  return inputs.map((_, t) => {
    const row = (values: Float64Array): Float64Array =>
      values.slice((t * values.length) / count, ((t + 1) * values.length) / count);
    return {
      mean: row(all.mean),
      variance: row(all.variance),
      planeCov: row(all.planeCov),
      fitted: row(all.fitted),
      fittedVariance: row(all.fittedVariance),
      diagnostics: {},
    };
  });
}
