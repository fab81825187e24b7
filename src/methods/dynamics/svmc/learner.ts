import { stratified } from '../../../blocks/weights';
import { InputError } from '../../../data/errors';
import {
  add,
  full,
  matmul,
  mul,
  normal,
  permuteAxes,
  reshape,
  scan,
  slice,
  split,
  sqrt,
  sum,
  transpose,
  zeros,
  type Tensor,
} from '../../../engine';
import { cholesky, eye, take } from '../../../kernels';
import type { Forecast, Learner, Moments, StreamShape } from '../../streams/learner';
import { onFile } from '../../streams/on-file';
import { PATHS_SHOWN } from '../paths';
import type { SvmcSettings } from '.';
import { refusalFor } from './emission';
import {
  inputsOf,
  mixed,
  modelOf,
  networkJump,
  remembering,
  statesFor,
  type Known,
  type Model,
  type State,
} from './model';
import { oneStepOf } from './onnx';
import { step } from './step';

const PATHS = 96;
const MOST_TARGETS = 1000;
const MOST_INPUTS = 64;
const MOST_COVARIANCE_ENTRIES = 2e7;
/** Rounding can leave Γ a little indefinite. */
const DRAW_JITTER = 1e-7;

/** Each path draws its inducing values once, from its particle's posterior. */
function forecast(
  model: Model,
  { adam: { parameters: theta }, particles, weights, posteriors }: State,
  controls: Tensor,
  key: Tensor,
): Forecast {
  const { gp, states } = model;
  const [pickKey, functionKey, noiseKey] = split(key, 3);
  const picks = stratified(pickKey, weights, PATHS);
  const drawn = (mean: Tensor, cov: Tensor): Tensor =>
    permuteAxes(
      add(
        mean,
        matmul(cholesky(add(cov, mul(eye(cov.shape[1]), DRAW_JITTER))), normal(functionKey, mean.shape)),
      ),
      [2, 1, 0],
    );
  const v = posteriors && drawn(take(posteriors.mean, picks), take(posteriors.cov, picks));
  return scan(
    (before, row) => {
      const inputs = inputsOf(before, row.controls);
      const f = v && gp.given(v, transpose(inputs));
      const sd = sqrt(add(model.processVariance(theta), f ? transpose(f.variance) : 0));
      const x = add(
        add(slice(before, 0, states, 1), f ? transpose(f.mean) : networkJump(theta.network ?? [], inputs)),
        mul(sd, row.noise),
      );
      const reading = model.emission(theta).momentsAt(model.link(theta, x));
      const output = {
        ...mixed(full([PATHS], 1 / PATHS), reading),
        paths: transpose(slice(reading.mean, 0, PATHS_SHOWN)),
      };
      return { carry: remembering(x, before, row.controls), output };
    },
    take(particles, picks),
    { controls, noise: normal(noiseKey, [controls.shape[0], PATHS, states]) },
  ).outputs;
}

/** The next state from points [states, K], as the mixture over the particles. The model has no memory, and the controls are 0. */
export function fieldOf(
  { gp }: Model,
  { adam, weights, posteriors }: State,
  points: Tensor,
  controls: number,
): Moments {
  const inputs = inputsOf(transpose(points), zeros([controls]));
  if (!posteriors)
    return {
      mean: add(points, transpose(networkJump(adam.parameters.network ?? [], inputs))),
      variance: zeros(points.shape),
    };
  const a = gp.features(transpose(inputs));
  const pooled = sum(mul(posteriors.cov, reshape(weights, [weights.size, 1, 1])), 0);
  const { mean, variance } = mixed(weights, { mean: matmul(transpose(posteriors.mean), a), variance: 0 });
  return {
    mean: add(points, mean),
    variance: add(variance, add(gp.residualVariance(a), sum(mul(a, matmul(pooled, a)), 1))),
  };
}

export function learner(shape: StreamShape, settings: SvmcSettings, known?: Known): Learner<State> {
  const model = modelOf(shape, settings, known);
  return {
    initial: model.initial,
    precise: true,
    step: (state, sample, key) => step(model, state, sample, key),
    forecast: (state, controls, key) => forecast(model, state, controls, key),
    oneStep: (state) => oneStepOf(model, state),
    scene(state, grid) {
      const theta = state.adam.parameters;
      const { mean } = model
        .emission(theta)
        .momentsAt(model.link(theta, slice(state.particles, 0, model.states, 1)));
      return {
        particles: transpose(mean),
        weights: state.weights,
        field: model.isPlain ? fieldOf(model, state, grid, shape.controls) : undefined,
      };
    },
  };
}

export const implementation = onFile<SvmcSettings>('svmc', {
  learner,
  refusal: refusalFor,
  checkWidth(targets, controls, settings) {
    const inputs = (settings.lags + 1) * (statesFor(targets, settings) + controls);
    if (targets > MOST_TARGETS)
      throw new InputError(`svmc takes at most ${MOST_TARGETS} targets, not ${targets}. Name fewer.`);
    if (inputs > MOST_INPUTS)
      throw new InputError(
        `svmc's dynamics take at most ${MOST_INPUTS} inputs, not ${inputs}. Use fewer lags, states or controls.`,
      );
    if (settings.dynamics === 'gp' && settings.particles * settings.inducing ** 2 > MOST_COVARIANCE_ENTRIES)
      throw new InputError(
        'svmc keeps a covariance of the inducing values in each particle, and these would not fit. Use fewer of either, or dynamics=network.',
      );
  },
});
