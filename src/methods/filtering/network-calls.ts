// A compiled step cannot wait for onnxruntime-web. So each use of a network is a question that the step puts out and
// an answer that it takes in, and the step is tried once for each question before it counts. Its random numbers are
// the same each time.
import type { ModelFunction } from '../../blocks/state-space/row';
import { InputError } from '../../data/errors';
import type { ModelPart, StateSpaceModel } from '../../data/model/model';
import { MODEL_PARTS } from '../../data/model/network-parts';
import { concat, reshape, zeros, type Shape, type Tensor } from '../../engine';
import { diagonalOf } from '../../kernels';
import { openNetwork, type OpenNetwork } from '../../tasks/filtering/network';

/** In standard deviations: wide enough for a network in float32, and narrow beside the belief. */
const DIFFERENCE_STEP = 0.03;

export type OpenNetworks = Partial<Record<ModelPart, OpenNetwork>> & Disposable;

export async function openNetworks(model: StateSpaceModel): Promise<OpenNetworks> {
  const opened: OpenNetworks = {
    [Symbol.dispose]: () => MODEL_PARTS.forEach((part) => opened[part]?.[Symbol.dispose]()),
  };
  for (const part of MODEL_PARTS) {
    const given = model.networks?.[part];
    if (!given) continue;
    const network = await openNetwork(given, model);
    // Readings at one time repeat the sensors.
    const [own, width] = [given.gives.length, model[part].length];
    const apply: OpenNetwork['apply'] = async (states, inputs) => {
      const values = await network.apply(states, inputs);
      if (own === width) return values;
      return new Float64Array((values.length / own) * width).map(
        (_, at) => values[Math.floor(at / width) * own + (at % own)],
      );
    };
    opened[part] = { ...network, apply };
  }
  return opened;
}

/** The Jacobian [outputs, n] by central differences. It only turns a state's variance into a reading's. */
export async function slopesOf(
  network: OpenNetwork,
  mean: Float64Array,
  variance: Float64Array,
  inputs: Float64Array,
): Promise<Float64Array> {
  const n = mean.length;
  const steps = mean.map((value, i) =>
    Math.max(DIFFERENCE_STEP * Math.sqrt(Math.max(variance[i], 0)), 1e-5 * Math.abs(value), 1e-30),
  );
  const points = Float64Array.from(
    [1, -1].flatMap((side) => [...steps].flatMap((step, i) => [...mean].with(i, mean[i] + side * step))),
  );
  const images = await network.apply(points, inputs);
  const width = images.length / (2 * n);
  return new Float64Array(width * n).map((_, at) => {
    const [j, i] = [Math.floor(at / n), at % n];
    return (images[i * width + j] - images[(n + i) * width + j]) / (2 * steps[i]);
  });
}

export interface Call {
  question: Tensor;
  answer: Tensor;
  respond: (question: Float64Array, inputs: Float64Array) => Promise<Float64Array>;
}

/** Functions to trace in place of the networks. They fill `calls`, and give the next of `answers`, or else zeros. */
export function standIns(
  model: StateSpaceModel,
  networks: OpenNetworks,
  answers: readonly Tensor[] = [],
): { calls: Call[]; functions: Partial<Record<ModelPart, ModelFunction>> } {
  const calls: Call[] = [];
  const n = model.states.length;
  const ask = (question: Tensor, shape: Shape, respond: Call['respond']): Tensor => {
    const known = calls.find((call) => call.question === question && call.respond === respond);
    if (known) return known.answer;
    const answer = answers.at(calls.length) ?? zeros(shape);
    calls.push({ question, answer, respond });
    return answer;
  };
  const standIn = (network: OpenNetwork, width: number): ModelFunction => ({
    apply: (x) => ask(x, x.shape.with(-1, width), network.apply),
    jacobian(x, cov) {
      if (!cov || x.size !== n) throw new InputError(`${model.file}: a network gives no gradient`);
      const belief = concat([x, diagonalOf(cov)].map((part) => reshape(part, [n])));
      return ask(belief, x.shape.toSpliced(-1, 0, width), (values, inputs) =>
        slopesOf(network, values.subarray(0, n), values.subarray(n), inputs),
      );
    },
  });
  const functions = MODEL_PARTS.map(
    (part) => [part, networks[part] && standIn(networks[part], model[part].length)] as const,
  );
  return { calls, functions: Object.fromEntries(functions) };
}
