import { dependence, replay } from '../graph';
import { maximum, minimum } from '../ops/elementwise';
import { concat, identity, reshape, slice } from '../ops/layout';
import { randomKey } from '../ops/random';
import type { Tensor } from '../tensor';

export interface OnnxInput {
  /** Typical values, which also fix the shape. An input or an output without values is left out of the file. */
  example: Tensor;
  meaning: string;
  /** The file takes it as int64. */
  isWhole?: boolean;
}

type Outputs = Record<string, Tensor>;

/** A trained function that can leave Credence as an ONNX file. Its parameters are constants of its trace. */
export interface OnnxNetwork {
  description: string;
  inputs: Record<string, OnnxInput>;
  /** What each output means. */
  outputs: Record<string, string>;
  forward: (inputs: Record<string, Tensor>) => Outputs;
  /** Such as the names along an axis. Each is stored as JSON. */
  metadata?: Record<string, unknown>;
  /** The file computes in float64, between inputs and outputs of float32. */
  isPrecise?: boolean;
}

export interface OnnxDefinition<Name extends string> extends Omit<OnnxNetwork, 'inputs' | 'forward'> {
  inputs: Record<Name, OnnxInput>;
  /** It may draw from the key, outside any loop. */
  forward: (inputs: Record<Name, Tensor>, key: Tensor) => Outputs;
  /** Gives the example of the noise. */
  key?: Tensor;
}

/** A network cannot be written as ONNX. The message is written for the user. */
export class ExportError extends Error {
  override name = 'ExportError';
}

/** Of one input or output. The check holds several copies of each. */
const MOST_NUMBERS = 2 ** 25;
/** Our own uniform draws come no nearer to 0 or 1. */
const MARGIN = 2 ** -24;

export function assertExportable(name: string, size: number): void {
  if (size <= MOST_NUMBERS) return;
  const [has, most] = [size, MOST_NUMBERS].map((count) => count.toLocaleString('en-US'));
  throw new ExportError(`"${name}" would hold ${has} numbers, and the limit is ${most}`);
}

/** Every random number starts as a uniform one. Those that `forward` draws become one more input, `noise`. */
export function onnxNetwork<Name extends string>({
  key: given,
  forward,
  ...rest
}: OnnxDefinition<Name>): OnnxNetwork {
  const traced = (inputs: Outputs): { outputs: Outputs; draws: Tensor[] } => {
    const key = identity(given ?? randomKey(0));
    const outputs = forward(inputs as Record<Name, Tensor>, key);
    const draws = dependence(Object.values(outputs), [key])
      .nodes.filter(({ op, outputs: [{ dtype }] }) => op.name === 'threefry' && dtype === 'float')
      .map((node) => node.outputs[0]);
    return { outputs, draws };
  };
  const examples = Object.entries<OnnxInput>(rest.inputs).map(
    ([name, { example }]) => [name, example] as const,
  );
  const flat = traced(Object.fromEntries(examples)).draws.map((draw) => reshape(draw, [draw.size]));
  if (flat.length === 0) return { ...rest, forward: (inputs) => traced(inputs).outputs };
  return {
    ...rest,
    inputs: {
      ...rest.inputs,
      noise: { example: concat(flat), meaning: 'Independent uniform draws between 0 and 1.' },
    },
    forward(inputs) {
      const { outputs, draws } = traced(inputs);
      const noise = minimum(maximum(inputs.noise, MARGIN), 1 - MARGIN);
      let used = 0;
      const parts = draws.map(({ shape, size }) => reshape(slice(noise, used, (used += size)), shape));
      const results = replay(Object.values(outputs), draws, parts);
      return Object.fromEntries(Object.keys(outputs).map((name, i) => [name, results[i]]));
    },
  };
}
