// A model and a whole series as tensors that depend on the parameters.
import {
  matchedGaussian,
  numericNoise,
  parameterScope,
  type Equation,
  type GaussianSpec,
  type NoiseSpec,
  type StateSpaceModel,
} from '../../data/model/model';
import { add, broadcastTo, concat, reshape, slice, tensor, zeros, type Tensor } from '../../engine';
import { asColumns, type LinearModel, type Readings } from '../../kernels';
import { entriesTensor, overTimes, variesInTime } from './equations';
import type { Gaussian } from './gaussian';

/** Rows of t, dt and the controls, and of readings with NaN at the gaps. */
export interface Recording {
  inputs: readonly Float64Array[];
  readings: readonly Float64Array[];
}

export function stackRows(rows: readonly Float64Array[]): Tensor {
  const width = rows[0].length;
  const values = new Float64Array(rows.length * width);
  rows.forEach((row, t) => values.set(row, t * width));
  return tensor(values, [rows.length, width]);
}

/** Where the initial state is a step before the first row, that step becomes a row with nothing read. */
export function fromInitialState(
  { startsBefore }: StateSpaceModel,
  { inputs, readings }: Recording,
): Recording {
  return startsBefore
    ? { inputs: [inputs[0], ...inputs], readings: [readings[0].map(() => NaN), ...readings] }
    : { inputs, readings };
}

export function maskedReadings(readings: readonly Float64Array[]): Readings {
  const columns = (value: (reading: number) => number): Tensor =>
    asColumns(stackRows(readings.map((row) => row.map(value))));
  return {
    y: columns((reading) => reading || 0),
    mask: columns((reading) => Number(!Number.isNaN(reading))),
  };
}

export function gaussianTensors(
  model: StateSpaceModel,
  { mean, cov }: GaussianSpec,
  parameters: Tensor,
): Gaussian {
  const n = mean.length;
  return {
    mean: entriesTensor(model, mean, [n], parameters),
    cov: entriesTensor(model, cov.flat(), [n, n], parameters),
  };
}

/** Noise that is not Gaussian holds no learned parameter, and is matched by its moments. */
export function noiseTensors(model: StateSpaceModel, noise: NoiseSpec, parameters: Tensor): Gaussian {
  return gaussianTensors(
    model,
    noise.kind === 'gaussian'
      ? noise.components[0]
      : matchedGaussian(numericNoise(noise, parameterScope(model))),
    parameters,
  );
}

/** Equations and their Jacobian at points [times, n] or one point [1, n], with the inputs of each time. */
export function linearise(
  model: StateSpaceModel,
  equations: readonly Equation[],
  points: Tensor,
  inputs: Tensor,
  parameters: Tensor,
): { value: Tensor; jacobian: Tensor } {
  const n = model.states.length;
  const times = points.shape[0] === 1 && !variesInTime(model, equations) ? 1 : inputs.shape[0];
  const rows = concat([broadcastTo(points, [times, n]), slice(inputs, 0, times)], 1);
  const f = overTimes(model, equations);
  return { value: f.apply(rows, parameters), jacobian: slice(f.jacobian(rows, parameters), 0, n, 2) };
}

/** The matrices of a model whose equations are linear. */
export function linearModelOf(model: StateSpaceModel, inputs: Tensor, parameters: Tensor): LinearModel {
  const origin = zeros([1, model.states.length]);
  const [g, h] = [model.transition, model.observation].map((equations) =>
    linearise(model, equations, origin, inputs, parameters),
  );
  const [process, measurement] = [model.process, model.measurement].map((noise) =>
    noiseTensors(model, noise, parameters),
  );
  const initial = gaussianTensors(model, model.initial, parameters);
  return {
    A: g.jacobian,
    b: asColumns(add(g.value, process.mean)),
    Q: process.cov,
    H: h.jacobian,
    d: asColumns(add(h.value, measurement.mean)),
    R: measurement.cov,
    m1: reshape(initial.mean, [initial.mean.size, 1]),
    P1: initial.cov,
  };
}
