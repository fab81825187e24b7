// The posterior over states, q(x₀) Π q(xₜ | xₜ₋₁, y₁..T), from recurrent networks that read a window.
import {
  applyBidirectionalLstm,
  applyLstm,
  newBidirectionalLstm,
  newLstm,
  type BidirectionalLayer,
  type LstmCell,
} from '../../../blocks/lstm';
import { applyLayer, newLayer, type Layer } from '../../../blocks/network';
import {
  add,
  broadcastTo,
  div,
  full,
  mul,
  reshape,
  scan,
  slice,
  softplus,
  sqrt,
  sum,
  tanh,
  zeros,
  type HostRandom,
  type Tensor,
} from '../../../engine';
import { asColumns, sideOf } from '../../../kernels';
import type { Fixed, Gaussian } from './model';
import type { Windows } from './windows';

const LSTM_LAYERS = 2;
/** The network for x₀ is this many times narrower: 32 units beside 128 in the paper. */
const INITIAL_NARROWING = 4;
const FEWEST_INITIAL_UNITS = 8;
const START_LOG_VARIANCE = -3;
const LEAST_VARIANCE = 1e-7;

type Head = { mean: Layer; variance: Layer };

export type InferenceParameters = {
  encoder: BidirectionalLayer[];
  /** How xₜ₋₁ enters: through a hidden layer, or times a matrix Aₜ that is read from the encoder. */
  link: { hidden: Layer } | { slopes: Layer };
  head: Head;
  initial: { encoder: LstmCell[]; head: Head };
};

/** A Markov chain of Gaussians, over N windows. */
export interface Chain {
  initial: Gaussian;
  /** [time, features, N]: what each step knows besides the state before it. */
  contexts: Tensor;
  step: (before: Tensor, context: Tensor) => Gaussian;
}

/** One draw of a chain. All but `initial` are [time, states, N]. */
export type Trajectory = Gaussian & { initial: Gaussian; before: Tensor; states: Tensor };

export function newInference({ recorded, settings, states }: Fixed, random: HostRandom): InferenceParameters {
  const { units, posterior } = settings;
  const targets = recorded.y.width;
  const inputs = 2 * targets + recorded.controls.width;
  const initialUnits = Math.max(Math.ceil(units / INITIAL_NARROWING), FEWEST_INITIAL_UNITS);
  const head = (width: number, gain: number): Head => ({
    mean: newLayer(width, states, random, gain),
    variance: { weights: zeros([states, width]), bias: full([states, 1], START_LOG_VARIANCE) },
  });
  return {
    encoder: newBidirectionalLstm(inputs, units, LSTM_LAYERS, random),
    link:
      posterior === 'network'
        ? { hidden: newLayer(states, units, random, 0.3) }
        : { slopes: newLayer(units, states * states, random, 0) },
    head: head(units, 1),
    initial: { encoder: newLstm(inputs, initialUnits, LSTM_LAYERS, random), head: head(initialUnits, 1) },
  };
}

function gaussianFrom({ mean, variance }: Head, h: Tensor): Gaussian {
  return { mean: applyLayer(mean, h), variance: add(softplus(applyLayer(variance, h)), LEAST_VARIANCE) };
}

export function chainOf(
  { encoder, link, head, initial }: InferenceParameters,
  { inputs, isPresent }: Pick<Windows, 'inputs' | 'isPresent'>,
): Chain {
  const summary = slice(applyLstm(initial.encoder, inputs, { reverse: true, isPresent }), 0, 1);
  return {
    initial: gaussianFrom(initial.head, reshape(summary, summary.shape.slice(1))),
    contexts: add(...applyBidirectionalLstm(encoder, inputs, isPresent)),
    step(before, context) {
      if ('hidden' in link)
        return gaussianFrom(head, div(add(tanh(applyLayer(link.hidden, before)), context), 3));
      const h = div(context, 2);
      const { mean, variance } = gaussianFrom(head, h);
      const slopes = reshape(applyLayer(link.slopes, h), [before.shape[0], ...before.shape]);
      return { mean: add(mean, sum(mul(slopes, before), 1)), variance };
    },
  };
}

/** Each window `times` over, side by side, so that one reading of it serves many draws. */
export function repeated({ initial, contexts, step }: Chain, times: number): Chain {
  const spread = (x: Tensor): Tensor =>
    reshape(broadcastTo(asColumns(x), [...x.shape, times]), x.shape.with(-1, sideOf(x) * times));
  return {
    initial: { mean: spread(initial.mean), variance: spread(initial.variance) },
    contexts: spread(contexts),
    step,
  };
}

/** By reparameterisation, from standard normal `noise` [time + 1, states, N]. */
export function drawTrajectory({ initial, contexts, step }: Chain, noise: Tensor): Trajectory {
  const drawn = ({ mean, variance }: Gaussian, standard: Tensor): Tensor =>
    add(mean, mul(sqrt(variance), standard));
  const { outputs } = scan(
    (before, now) => {
      const next = step(before, now.context);
      const states = drawn(next, now.noise);
      return { carry: states, output: { ...next, before, states } };
    },
    drawn(initial, reshape(slice(noise, 0, 1), noise.shape.slice(1))),
    { context: contexts, noise: slice(noise, 1, noise.shape[0]) },
  );
  return { ...outputs, initial };
}
