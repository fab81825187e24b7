// One step of a learned transition, as an ONNX file that the filters can take in again.
import { NO_SCALING, type Scaling } from '../../blocks/scaling';
import {
  add,
  column,
  div,
  mul,
  onnxNetwork,
  slice,
  square,
  sub,
  transpose,
  type OnnxNetwork,
  type Tensor,
} from '../../engine';
import type { DynamicsProblem } from '../../tasks/dynamics/types';

/** In the model's units. */
export interface OneStep {
  states: number;
  description?: string;
  /** From [states, 1] and [controls, 1] to the next state's moments, with the process noise. */
  next: (state: Tensor, controls: Tensor) => { mean: Tensor; variance: Tensor };
  /** The noise-free targets of a state, [targets, 1]. Without it, they are the first states. */
  reading?: (state: Tensor) => Tensor;
}

export interface StepUnits {
  /** Of the targets. */
  scalings: readonly Scaling[];
  controlScalings: readonly Scaling[];
}

const centres = (scalings: readonly Scaling[]): Tensor => column(scalings.map(({ centre }) => centre));
const scales = (scalings: readonly Scaling[]): Tensor => column(scalings.map(({ scale }) => scale));
const toModel = (x: Tensor, units: readonly Scaling[]): Tensor => div(sub(x, centres(units)), scales(units));
const toUser = (x: Tensor, units: readonly Scaling[]): Tensor => add(mul(x, scales(units)), centres(units));

/** Half a standard deviation to either side, in turn. */
const typical = (units: readonly Scaling[]): Tensor =>
  transpose(toUser(column(units.map((_, i) => 0.5 * (-1) ** i)), units));

export function oneStepOnnx(
  problem: DynamicsProblem,
  { scalings: targets, controlScalings: controls }: StepUnits,
  { states, description, next, reading }: OneStep,
): OnnxNetwork {
  const units = Array.from({ length: states }, (_, i) => (reading ? undefined : targets.at(i)) ?? NO_SCALING);
  return onnxNetwork({
    description:
      description ?? 'One step of the learned transition, averaged over the posterior of its function.',
    inputs: {
      state: {
        example: typical(units),
        meaning: reading
          ? 'The hidden state.'
          : 'The noise-free targets in your units, and then any hidden states.',
      },
      controls: {
        example: typical(controls),
        meaning: 'The controls of the row that it steps to, in your units.',
      },
    },
    outputs: {
      mean: 'Of the next state.',
      variance: 'Of the next state, with the process noise.',
      reading: 'The noise-free targets at that mean, in your units.',
    },
    metadata: {
      targets: problem.targets.map(({ name }) => name),
      controls: problem.controls.map(({ name }) => name),
    },
    // The inverse of a Cholesky factor magnifies rounding a hundredfold.
    isPrecise: true,
    forward(given) {
      const { mean: after, variance } = next(
        toModel(transpose(given.state), units),
        toModel(transpose(given.controls), controls),
      );
      return {
        mean: transpose(toUser(after, units)),
        variance: transpose(mul(variance, square(scales(units)))),
        reading: transpose(toUser(reading?.(after) ?? slice(after, 0, targets.length), targets)),
      };
    },
  });
}
