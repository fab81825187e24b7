// Runs an exported file in onnxruntime-web beside our own forward pass.
import { evaluate } from '../compile';
import { sameShape } from '../shape';
import { tensor, type Tensor } from '../tensor';
import { wasmBackend } from '../wasm/backend';
import type { OnnxNetwork } from './network';
import { openSession } from './session';

export const TOLERANCE = 1e-4;

/** The largest difference, as a share of the largest value where that is above 1. NaN if either side has one. */
function differenceOf(ours: Float64Array, theirs: Float64Array): number {
  const scale = ours.reduce((most, value) => Math.max(most, Math.abs(value)), 1);
  return ours.reduce((most, value, i) => Math.max(most, Math.abs(value - theirs[i])), 0) / scale;
}

export function examplesOf({ inputs }: OnnxNetwork): Promise<Record<string, Float64Array>> {
  const examples = Object.entries(inputs).map(([name, { example }]) => [name, example] as const);
  return evaluate(wasmBackend('float64'), Object.fromEntries(examples));
}

/** How far the file's outputs are from those of the engine in float64, on these inputs. */
export async function disagreement(
  network: OnnxNetwork,
  bytes: Uint8Array,
  inputs: Record<string, Float64Array>,
): Promise<number> {
  const given = Object.entries(network.inputs).map(
    ([name, { example }]) => [name, { shape: example.shape, values: inputs[name].map(Math.fround) }] as const,
  );
  const traced: Record<string, Tensor> = network.forward(
    Object.fromEntries(given.map(([name, { shape, values }]) => [name, tensor(values, shape)])),
  );
  const ours = await evaluate(wasmBackend('float64'), traced);
  using session = await openSession(bytes);
  const theirs = await session.run(Object.fromEntries(given));
  return Math.max(
    ...session.outputs.map(({ name }) =>
      sameShape(traced[name].shape, theirs[name].shape) ? differenceOf(ours[name], theirs[name].values) : NaN,
    ),
  );
}
