// One sample in every member: draw down through the layers, weigh back up, learn, and resample.
import { logSumExp } from '../../../blocks/weights';
import {
  add,
  addAll,
  broadcastTo,
  column,
  concat,
  div,
  exp,
  less,
  mapTree,
  mul,
  normal,
  reshape,
  slice,
  split,
  sub,
  sum,
  transpose,
  uniform,
  where,
  type Tensor,
} from '../../../engine';
import { arange, asColumns, resample, take } from '../../../kernels';
import type { SampleTensors } from '../../streams/learner';
import type { RfSettings } from '.';
import { drawFrom, logDensity, predictive, updated, type Predictive } from './regression';
import type { Members } from './state';

export interface Descent {
  /** What each arrow reads. The last is the last layer. */
  inputs: Tensor[];
  /** What each arrow predicts. The last is of the readings. */
  predictions: Predictive[];
}

export function descend(
  { arrows }: Members,
  root: Tensor,
  controls: Tensor,
  degrees: Tensor,
  key: Tensor,
): Descent {
  const keys = split(key, arrows.length);
  const inputs = [concat([root, broadcastTo(controls, root.shape.with(2, controls.size))], 2)];
  const predictions = arrows.map((arrow, l) => {
    const next = predictive(arrow, inputs[l]);
    if (l < arrows.length - 1) inputs.push(drawFrom(next, degrees, keys[l]));
    return next;
  });
  return { inputs, predictions };
}

const normalised = (logWeights: Tensor): Tensor => sub(logWeights, asColumns(logSumExp(logWeights)));
const averaged = (x: Tensor, logWeights: Tensor): Tensor =>
  sum(mul(x, asColumns(exp(normalised(logWeights)))), 1, { keepAxis: true });

/** Each layer's log weights [members, particles]: the last by the reading, and each other by the layer after it. */
export function weighLayers(
  { inputs, predictions }: Descent,
  degrees: Tensor,
  { y, mask }: Pick<SampleTensors, 'y' | 'mask'>,
  isMarginal: boolean,
): Tensor[] {
  const isRead = less(0, sum(mask));
  const weights = [sum(where(mask, logDensity(predictions[predictions.length - 1], degrees, y), 0), 2)];
  for (let l = inputs.length - 2; l >= 1; l--) {
    const next = inputs[l + 1];
    const withAxis = (x: Tensor, axis: number): Tensor => reshape(x, x.shape.toSpliced(axis, 0, 1));
    const everyPair = (): Tensor =>
      sum(
        logDensity(
          mapTree(predictions[l], (x) => withAxis(x, 2)),
          degrees,
          withAxis(next, 1),
        ),
        3,
      );
    const own = isMarginal
      ? logSumExp(add(everyPair(), withAxis(normalised(weights[0]), 1)))
      : sum(logDensity(predictions[l], degrees, averaged(next, weights[0])), 2);
    weights.unshift(mul(own, isRead));
  }
  return weights;
}

export interface Filtered {
  members: Members;
  /** Of the readings, from before they were used, and their log weights after. */
  reading: Predictive;
  logWeights: Tensor;
  /** [members] */
  logEvidence: Tensor;
}

/** `learns` is 0 where nothing is read. */
export function filterStep(
  before: Members,
  degrees: Tensor,
  sample: SampleTensors,
  learns: Tensor,
  key: Tensor,
  settings: Pick<RfSettings, 'form' | 'layerWeights'>,
): Filtered {
  const [startKey, drawKey, resampleKey] = split(key, 3);
  const [count, particles] = before.particles.shape;
  const root = where(sample.restarts, normal(startKey, before.particles.shape), before.particles);
  const descent = descend(before, root, sample.controls, degrees, drawKey);
  const { inputs, predictions } = descent;
  const weights = weighLayers(descent, degrees, sample, settings.layerWeights === 'marginal');
  // The previous state is estimated again, as the mean of the parents under the root's new weights.
  const estimates = inputs.map((x, l) => averaged(x, weights[Math.max(l - 1, 0)]));
  const pairs = settings.form === 'shared' ? estimates : inputs;
  const arrows = before.arrows.map((arrow, l) =>
    updated(
      arrow,
      degrees,
      pairs[l],
      pairs[l + 1] ?? sample.y,
      l + 1 < pairs.length ? 1 : sample.mask,
      learns,
    ),
  );

  const ofStreams = exp(normalised(settings.layerWeights === 'root' ? weights[0] : addAll(...weights)));
  const positions = div(add(arange(particles), uniform(resampleKey, [count, 1])), particles);
  const picks = add(
    resample(ofStreams, positions),
    column(Array.from({ length: count }, (_, member) => member * particles)),
  );
  const survivors = (x: Tensor): Tensor => take(reshape(x, [count * particles, ...x.shape.slice(2)]), picks);
  const logWeights = weights[weights.length - 1];
  return {
    members: {
      ...before,
      arrows:
        settings.form === 'shared'
          ? arrows
          : arrows.map(({ frequencies, ...own }) => ({ frequencies, ...mapTree(own, survivors) })),
      particles: survivors(inputs[1]),
      paths: before.paths.map((path, l) =>
        concat([slice(path, 1, path.shape[2], 2), transpose(estimates[l + 1])], 2),
      ),
    },
    reading: predictions[predictions.length - 1],
    logWeights: normalised(logWeights),
    logEvidence: sub(logSumExp(logWeights), Math.log(particles)),
  };
}
