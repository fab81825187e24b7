// Dense layers over rows, [windows × sites, features], which is how messages are gathered.
import { newLayer, type Layer } from '../../../blocks/network';
import {
  add,
  matmul,
  mul,
  reshape,
  sigmoid,
  tensor,
  transpose,
  type HostRandom,
  type Tensor,
} from '../../../engine';

export { newLayer, type Layer };

export const silu = (x: Tensor): Tensor => mul(x, sigmoid(x));

export const linear = ({ weights }: Layer, x: Tensor): Tensor => matmul(x, transpose(weights));

export const dense = (layer: Layer, x: Tensor): Tensor => add(linear(layer, x), transpose(layer.bias));

/** Adds each site's own vector, [sites, features], in every window. */
export function plusSites(x: Tensor, own: Tensor): Tensor {
  return reshape(add(reshape(x, [x.size / own.size, own.size]), reshape(own, [own.size])), x.shape);
}

export function evenlyRandom(shape: readonly number[], reach: number, random: HostRandom): Tensor {
  return tensor(
    new Float64Array(shape.reduce((a, b) => a * b)).map(() => random.uniform(-reach, reach)),
    shape,
  );
}
