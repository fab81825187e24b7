import {
  expm1,
  exp,
  less,
  max,
  maximum,
  mul,
  stopGradient,
  sub,
  uniform,
  where,
  div,
  sum,
  type Tensor,
} from '../../engine';
import { asColumns } from '../../kernels';
import { logSumExp } from '../weights';

export const relu = (x: Tensor): Tensor => where(less(0, x), x, 0);
export const elu = (x: Tensor): Tensor => where(less(0, x), x, expm1(where(less(0, x), 0, x)));
export const leakyRelu = (x: Tensor, slope = 0.2): Tensor => maximum(x, mul(x, slope));

/** Zeroes a share of the entries and scales up the rest. Without a key, as in prediction, it does nothing. */
export function dropout(x: Tensor, share: number, key: Tensor | undefined): Tensor {
  return key && share > 0 ? where(less(uniform(key, x.shape), share), 0, mul(x, 1 / (1 - share))) : x;
}

/** Along the last axis. */
export function softmax(logits: Tensor): Tensor {
  const raised = exp(sub(logits, stopGradient(max(logits, -1, { keepAxis: true }))));
  return div(raised, sum(raised, -1, { keepAxis: true }));
}

export function logSoftmax(logits: Tensor): Tensor {
  return sub(logits, asColumns(logSumExp(logits)));
}
