// A pooled head on the denoiser's encoder.
import { applyPerceptron, type Dense } from '../../../blocks/graph-networks/layers';
import type { Batch } from '../../../blocks/molecules/batch';
import { encode, newMlp, type Encoder } from '../../../blocks/molecules/network';
import {
  add,
  concat,
  div,
  maximum,
  mean,
  mul,
  slice,
  softplus,
  sqrt,
  square,
  sub,
  sum,
  type HostRandom,
  type Tensor,
} from '../../../engine';
import { sumByRow } from '../../../kernels';

export type Predictor = { encoder: Encoder; head: Dense[] };
export type Shapes = { batch: Batch; positions: Tensor };
/** `y` and `isKnown` have a row for each molecule of the batch, and one for its spare atoms. */
export type Labelled = Shapes & { y: Tensor; isKnown: Tensor };

export function withHead(encoder: Encoder, random: HostRandom): Predictor {
  const [, width] = encoder.pairType.shape;
  return { encoder, head: newMlp([2 * width, 2 * width, 2], random) };
}

/** Pretraining leaves the features at any scale. */
const normalised = (x: Tensor): Tensor => div(x, sqrt(add(mean(square(x), -1, { keepAxis: true }), 1e-6)));

/**
 * [molecules + 1, 1]. Each atom gives two numbers. The first are summed, for a property that grows with the molecule,
 * and the second averaged. The sum is divided by √usualAtoms, which makes it of order 1.
 */
export function predictions(
  { encoder, head }: Predictor,
  { batch, positions }: Shapes,
  usualAtoms: number,
): Tensor {
  const { h, q } = encode(encoder, batch, positions);
  const totals = sumByRow(batch.molecules, applyPerceptron(head, concat([normalised(h), normalised(q)], 1)));
  const atoms = maximum(sumByRow(batch.molecules, batch.isReal), 1);
  return add(div(slice(totals, 0, 1, 1), Math.sqrt(usualAtoms)), div(slice(totals, 1, 2, 1), atoms));
}

/** The mean squared error, or the cross-entropy where the outputs are log odds. */
export function fineTuningLoss(outputs: Tensor, { y, isKnown }: Labelled, isTwoClass: boolean): Tensor {
  const losses = isTwoClass ? sub(softplus(outputs), mul(y, outputs)) : square(sub(outputs, y));
  return div(sum(mul(losses, isKnown)), sum(isKnown));
}
