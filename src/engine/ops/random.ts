// Counter-based random numbers: Threefry-2x32 with 20 rounds (Salmon et al., 2011).
// A draw is a pure function of its key, so use each key once and `split` for more.
import shader from '../../../shaders/common/threefry.wgsl?raw';
import { seedWords } from '../host-random';
import { sizeOf, type Shape } from '../shape';
import { indices, trace, type DType, type KernelContext, type Tensor } from '../tensor';
import { cos, less, log, mul, sqrt, where } from './elementwise';
import { unstack } from './layout';
import twin from './random.as?wasm';

/** The key of one named use of a seed. Different purposes give independent streams. */
export function randomKey(seed: number, purpose = ''): Tensor {
  return indices(seedWords(seed, purpose));
}

/** Counter i fills elements i and i + ⌈size/2⌉. */
function threefry(key: Tensor, shape: Shape, dtype: DType): Tensor {
  if (key.dtype !== 'uint' || key.size !== 2) throw new Error('A key comes from randomKey or split');
  const size = sizeOf(shape);
  const counters = Math.ceil(size / 2);
  const lower = ({ plan, inputs, outputs }: KernelContext): void =>
    plan.launch({
      shader,
      threads: counters,
      twin: [twin, 'threefry'],
      division: { along: 'counters', strides: { first: 1 }, cost: 150, grain: 16 },
      args: {
        key: inputs[0],
        result: outputs[0],
        size,
        asFloat: Number(dtype === 'float'),
        first: 0,
        counters,
      },
    });
  return trace(
    { name: 'threefry', form: { kind: 'kernel', lower }, isFixedByShapes: true },
    [key],
    shape,
    dtype,
  );
}

export function split(key: Tensor, count = 2): Tensor[] {
  return unstack(threefry(key, [count, 2], 'uint'));
}

/** Uniform on (0, 1), never at an end. It has 23 bits, the same on every back end and precision. */
export function uniform(key: Tensor, shape: Shape): Tensor {
  return threefry(key, shape, 'float');
}

/** Standard normal, by the Box–Muller transform. */
export function normal(key: Tensor, shape: Shape): Tensor {
  const [radial, angular] = unstack(uniform(key, [2, ...shape]));
  return mul(sqrt(mul(log(radial), -2)), cos(mul(angular, 2 * Math.PI)));
}

/** −1 or 1 with equal chance. */
export function rademacher(key: Tensor, shape: Shape): Tensor {
  return where(less(uniform(key, shape), 0.5), -1, 1);
}
