// Stochastic gradient ascent with Adam, as one compiled step.
import {
  adamStart,
  adamStep,
  add,
  addAll,
  compile,
  cos,
  div,
  leavesOf,
  mapTree,
  maximum,
  mul,
  randomKey,
  split,
  sqrt,
  square,
  sum,
  valueAndGrad,
  type AdamState,
  type Backend,
  type CompileOptions,
  type Program,
  type Tensor,
  type Tree,
} from '../engine';

export interface AscentOptions extends CompileOptions {
  seed: number;
  rate: number;
  steps: number;
  /** The rate falls to this share of itself, along half a cosine. */
  finalShare?: number;
  /** The rate rises from 0 over so many steps, since Adam's first ones are full steps in every direction. */
  gentleSteps?: number;
  /** A longer gradient is shortened to this. */
  longestGradient?: number;
}

/** The objective with the parameters that gave it, so that a sound objective vouches for them. */
export type Reached<P extends Tree> = { parameters: P; objective: Tensor };

export function clipped<P extends Tree>(gradient: P, longest: number): P {
  const share = div(longest, maximum(lengthOf(gradient), longest));
  return mapTree(gradient, (leaf) => mul(leaf, share));
}

/** The Euclidean length of all the leaves together. */
export function lengthOf(gradient: Tree): Tensor {
  return sqrt(addAll(...leavesOf(gradient).map((leaf) => sum(square(leaf)))));
}

export function fadingRate(
  step: Tensor,
  { rate, steps, finalShare = 1 }: Pick<AscentOptions, 'rate' | 'steps' | 'finalShare'>,
): Tensor {
  return mul(
    add((1 + finalShare) / 2, mul((1 - finalShare) / 2, cos(mul(step, Math.PI / Math.max(steps, 1))))),
    rate,
  );
}

export function compileAscent<P extends Tree>(
  backend: Backend,
  start: P,
  objective: (parameters: P, key: Tensor, step: Tensor) => Tensor,
  options: AscentOptions,
): Promise<Program<{ adam: AdamState<P>; key: Tensor }, Reached<P>>> {
  const { seed, longestGradient, gentleSteps } = options;
  return compile(
    backend,
    { adam: adamStart(start), key: randomKey(seed, 'training') },
    ({ adam, key }) => {
      const [nextKey, drawKey] = split(key);
      const { value, gradient } = valueAndGrad((parameters: P) => objective(parameters, drawKey, adam.steps))(
        adam.parameters,
      );
      const direction = longestGradient ? clipped(gradient, longestGradient) : gradient;
      const next = adamStep(adam, direction, {
        rate: mul(
          fadingRate(adam.steps, options),
          gentleSteps ? maximum(div(add(adam.steps, 1), -gentleSteps), -1) : -1,
        ),
      });
      return {
        state: { adam: next, key: nextKey },
        output: { parameters: adam.parameters, objective: value },
      };
    },
    options,
  );
}
