// One network filters the past and then forecasts, and the two losses of its forecasts.
import {
  abs,
  add,
  broadcastTo,
  concat,
  div,
  exp,
  log,
  max,
  maximum,
  mean,
  mul,
  normal,
  permuteAxes,
  reshape,
  scan,
  slice,
  split,
  stopGradient,
  sub,
  sum,
  uniform,
  unstack,
  where,
  zeros,
  type Tensor,
} from '../../../engine';
import type { SparseMatrix } from '../../../kernels';
import { transitionOf, type Network } from './cells';
import { bootstrapUpdate, flowUpdate, logDensity, meanOf, sdOf, type Reading } from './updates';
import type { FlowForecastSettings } from '.';

/** Each is [steps, sites, windows, 1, any]. The readings cover the history, and the context the horizon too. */
export type Windows = Reading & { context: Tensor };

/** A windows axis of length 1 gives every window the same draws. */
export type Noise = {
  /** [layers, sites, windows, particles, width], and the same for each step. */
  start: Tensor;
  process: Tensor | undefined;
  /** [steps, sites, windows, particles, 1] */
  reading: Tensor;
  /** [history, sites, windows, 1], uniform. */
  offset: Tensor;
};

/** Each is [steps, sites, windows, particles, 1]. */
export type Forecast = { centre: Tensor; sd: Tensor; sample: Tensor };
/** `before` and `after` are w·x around each update. */
export type Rollout = Forecast & { before: Tensor; after: Tensor };

/** [steps, windows, sites, any?] in the layout of `Windows`. */
export function sitesFirst(x: Tensor): Tensor {
  const [steps, windows, sites, features = 1] = x.shape;
  return permuteAxes(reshape(x, [steps, windows, sites, 1, features]), [0, 2, 1, 3, 4]);
}

export function drawNoise(
  key: Tensor,
  [sites, windows, particles]: readonly number[],
  horizon: number,
  { history, width, startSd, processSd }: FlowForecastSettings,
): Noise {
  const keys = split(key, 4);
  const state = [2, sites, windows, particles, width];
  return {
    start: mul(normal(keys[0], state), startSd),
    process: processSd > 0 ? mul(normal(keys[1], [history + horizon, ...state]), processSd) : undefined,
    reading: normal(keys[2], [history + horizon, sites, windows, particles, 1]),
    offset: uniform(keys[3], [history, sites, windows, 1]),
  };
}

type Carry = { states: Tensor[]; input: Tensor };
type Drive = { context: Tensor; process: Tensor | undefined; reading: Tensor };

export function rollout(
  network: Network,
  walks: readonly SparseMatrix[],
  { y, seen, context }: Windows,
  noise: Noise,
  { order, update }: Pick<FlowForecastSettings, 'order' | 'update'>,
): Rollout {
  const [history, sites, windows] = y.shape;
  const rows = [sites, windows, noise.start.shape[3]];
  const everywhere = (x: Tensor): Tensor => broadcastTo(x, [...rows, x.shape[3]]);
  const transition = transitionOf(network, walks, order);
  const drive = (from: number, to: number): Drive => ({
    context: slice(context, from, to),
    process: noise.process && slice(noise.process, from, to),
    reading: slice(noise.reading, from, to),
  });
  const advance = ({ states, input }: Carry, now: Drive): Tensor[] => {
    const next = transition(concat([input, everywhere(now.context)], 3), states);
    return now.process ? unstack(now.process).map((jolt, layer) => add(next[layer], jolt)) : next;
  };
  const emit = (top: Tensor, now: Drive): Forecast => {
    const [centre, sd] = [meanOf(network, top), sdOf(network, top)];
    return { centre, sd, sample: add(centre, mul(sd, now.reading)) };
  };

  const filtered = scan(
    (carry: Carry, now) => {
      const prior = advance(carry, now);
      const states =
        update === 'flow'
          ? [prior[0], flowUpdate(network, prior[1], now)]
          : update === 'bootstrap'
            ? bootstrapUpdate(network, prior, now, now.offset)
            : prior;
      const { centre, sample } = emit(states[1], now);
      return {
        // In a gap each particle goes on from its own draw, as it does in the forecast.
        carry: { states, input: where(now.seen, now.y, sample) },
        output: { before: meanOf(network, prior[1]), after: centre },
      };
    },
    { states: unstack(noise.start).map(everywhere), input: zeros([...rows, 1]) },
    { ...drive(0, history), y, seen, offset: noise.offset },
  );
  const ahead = scan(
    (carry: Carry, now) => {
      const states = advance(carry, now);
      const output = emit(states[1], now);
      return { carry: { states, input: output.sample }, output };
    },
    filtered.carry,
    drive(history, context.shape[0]),
  );
  return { ...filtered.outputs, ...ahead.outputs };
}

/** −Σₜ log meanⱼ p(yₜ | xₜʲ), for each known reading. */
export function likelihoodLoss({ centre, sd }: Forecast, { y, seen }: Reading): Tensor {
  const joint = sum(where(seen, logDensity(y, centre, sd), 0), 1);
  const largest = stopGradient(max(joint, 2, { keepAxis: true }));
  const mixed = add(log(mean(exp(sub(joint, largest)), 2, { keepAxis: true })), largest);
  return div(sum(mixed), mul(maximum(sum(seen), 1), -1));
}

/** The absolute error of the mean sample. `units` [sites, 1, 1, 1] undoes the sites' own scales. */
export function pointLoss({ sample }: Forecast, { y, seen }: Reading, units: Tensor): Tensor {
  const errors = mul(abs(sub(y, mean(sample, 3, { keepAxis: true }))), units);
  return div(sum(where(seen, errors, 0)), maximum(sum(seen), 1));
}
