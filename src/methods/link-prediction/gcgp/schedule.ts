// What steadies a deep model's training: a KL term that comes in late, and clipped gradients.
import {
  add,
  div,
  less,
  maximum,
  minimum,
  mul,
  square,
  sub,
  where,
  zeros,
  type Tensor,
} from '../../../engine';

const RAMP_EPOCHS = 100;
const MEASURED_EPOCHS = 20;
/** The KL term comes in when the loss is this share of the first epoch's. */
const OPENING_LOSS = 0.9;

export interface Timing {
  steps: number;
  stepsPerEpoch: number;
}

export type Schedule = {
  firstLoss: Tensor;
  recentLoss: Tensor;
  /** Steps since the ramp began. */
  ramped: Tensor;
  /** The mean length of the first gradients. */
  usualLength: Tensor;
};

export function scheduleStart(): Schedule {
  return { firstLoss: zeros([]), recentLoss: zeros([]), ramped: zeros([]), usualLength: zeros([]) };
}

/** In a short run, neither the wait nor the ramp takes more than a third, so that it ends on the ELBO itself. */
const thirdOf = ({ steps }: Timing): number => Math.ceil(steps / 3);
const measuredSteps = (timing: Timing): number =>
  Math.min(MEASURED_EPOCHS * timing.stepsPerEpoch, thirdOf(timing));

/** The mean of the values so far, and a moving average once there are more than `span`. `step` counts from 0. */
export function averaged(before: Tensor, value: Tensor, step: Tensor, span: number): Tensor {
  return add(before, div(sub(value, before), minimum(add(step, 1), span)));
}

/** x⁵, as x goes from 0 to 1. */
export function klWeight({ ramped }: Schedule, timing: Timing): Tensor {
  const x = minimum(div(ramped, Math.min(RAMP_EPOCHS * timing.stepsPerEpoch, thirdOf(timing))), 1);
  return mul(square(square(x)), x);
}

/** The factor that shortens a gradient to the usual length, once that is known. */
export function clipping({ usualLength }: Schedule, length: Tensor, step: Tensor, timing: Timing): Tensor {
  return where(less(step, measuredSteps(timing)), 1, minimum(div(usualLength, maximum(length, 1e-20)), 1));
}

export function advanced(
  schedule: Schedule,
  loss: Tensor,
  length: Tensor,
  step: Tensor,
  timing: Timing,
): Schedule {
  const { stepsPerEpoch } = timing;
  const meanOfFirst = (count: number, before: Tensor, value: Tensor): Tensor =>
    where(less(step, count), averaged(before, value, step, count), before);
  const firstLoss = meanOfFirst(stepsPerEpoch, schedule.firstLoss, loss);
  const recentLoss = averaged(schedule.recentLoss, loss, step, stepsPerEpoch);
  const isDue = maximum(less(recentLoss, mul(firstLoss, OPENING_LOSS)), less(thirdOf(timing), add(step, 2)));
  return {
    firstLoss,
    recentLoss,
    ramped: add(schedule.ramped, maximum(isDue, less(0, schedule.ramped))),
    usualLength: meanOfFirst(measuredSteps(timing), schedule.usualLength, length),
  };
}
