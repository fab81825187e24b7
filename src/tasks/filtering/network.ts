// A user's ONNX network as a model's transition or observation, run by onnxruntime-web.
import { counted, InputError, MissingInput, quote, quoteList } from '../../data/errors';
import { inputNames, type ModelPart, type StateSpaceModel, type UserNetwork } from '../../data/model/model';
import { ModelError } from '../../data/model/model-error';
import { MODEL_PARTS } from '../../data/model/network-parts';
import type { SourceFile } from '../../data/source-file';
import { showShape } from '../../engine';
import { openSession, SessionError, type Port, type Session } from '../../engine/onnx/session';

const FLOATS = ['float32', 'float64'];
const MOST_ROWS_AT_ONCE = 2 ** 16;
const UNKNOWN_OPERATOR =
  /No Op registered for (\S+)|implementation for ([^\s(]+)\(|([^\s(]+)\(-?\d+\) is not a registered/;

type NetworkFile = Omit<UserNetwork, 'takes'>;

export interface OpenNetwork extends Disposable, Pick<UserNetwork, 'takes'> {
  /** From states [count, n] to [count, width], where `inputs` holds the row's t, dt and controls. */
  apply: (states: Float64Array, inputs: Float64Array) => Promise<Float64Array>;
}

function causeOf(message: string): string {
  const operator = UNKNOWN_OPERATOR.exec(message)?.slice(1).find(Boolean);
  if (operator)
    return `onnxruntime-web does not support the operator ${quote(operator)}, or not for these types`;
  if (/protobuf parsing failed|No graph was found|does not have a graph|Missing opset/.test(message))
    return 'this is not an ONNX file, or it is damaged';
  if (/external data|MountedFiles/i.test(message))
    return 'its weights are in another file; save it as one file, without external data';
  const version = /IR version: \d+, max supported IR version: \d+|Opset \d+ is under development/.exec(
    message,
  );
  if (version)
    return `it is too new for onnxruntime-web (${version[0]}); save it with IR version 10 and opset 18`;
  const plain = message.replace(/^.*?ERROR_MESSAGE: /s, '').replaceAll(/\S+\.(cc|h):\d+ (.*?\(.*?\) )?/g, '');
  return `onnxruntime-web cannot run it: ${plain.replaceAll(/[\s\p{Cc}]+/gu, ' ').slice(0, 300)}`;
}

function refusing<T>(file: string, work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => {
    throw error instanceof SessionError ? new InputError(`${file}: ${causeOf(error.message)}`) : error;
  });
}

const fixedLength = (length: number | string | undefined): number | undefined =>
  typeof length === 'number' && length > 0 ? length : undefined;
const shown = ({ shape }: Port): string =>
  `[${shape.map((length) => fixedLength(length) ?? 'batch').join(', ')}]`;

/** For each input of the network, the names of its columns. The first input takes the states. */
function columnsOf(file: string, model: StateSpaceModel, [first, ...others]: readonly Port[]): string[][] {
  const { states, controls } = model;
  const isJoined = others.length === 0 && first.shape.at(-1) !== states.length;
  const named = others.map(({ name }) => {
    if (name === 'controls' && controls.length > 0) return controls;
    if (inputNames(model).includes(name)) return [name];
    throw new InputError(
      `${file}: ${model.file} has nothing for the input ${quote(name)}. After the states, an input is named t, dt or controls, or after a control or a parameter.`,
    );
  });
  return [isJoined ? [...states, ...controls] : states, ...named];
}

function assertTakes(file: string, port: Port, columns: readonly string[], isFirst: boolean): void {
  if (!FLOATS.includes(port.type))
    throw new InputError(
      `${file}: the input ${quote(port.name)} is ${port.type}, and must be float32 or float64`,
    );
  const width = fixedLength(port.shape.at(-1)) ?? columns.length;
  const isList = !isFirst && port.shape.length === 1 && columns.length === 1;
  if (port.shape.length <= 2 && (isList || width === columns.length)) return;
  throw new InputError(
    `${file}: the input ${quote(port.name)} has the shape ${shown(port)}, and must be [batch, ${columns.length}], for ${quoteList(columns)}`,
  );
}

function networkOn(
  session: Session,
  { name: file, gives }: NetworkFile,
  model: StateSpaceModel,
): OpenNetwork {
  const {
    inputs: ports,
    outputs: [output],
  } = session;
  if (ports.length === 0) throw new InputError(`${file}: it has no input for the states`);
  const columns = columnsOf(file, model, ports);
  ports.forEach((port, i) => assertTakes(file, port, columns[i], i === 0));
  if (!FLOATS.includes(output.type))
    throw new InputError(
      `${file}: the output ${quote(output.name)} is ${output.type}, and must be float32 or float64`,
    );

  const n = model.states.length;
  // A later name hides an earlier one, as in equations. The states come last.
  const names = [...inputNames(model), ...model.states];
  const places = columns.map((list) => list.map((name) => names.lastIndexOf(name) - (names.length - n)));
  const parameters = model.parameters.map(({ value }) => value);
  const fixedBatch = ports[0].shape.length === 1 ? 1 : fixedLength(ports[0].shape[0]);

  /** A batch of a fixed size is filled up with its last state. */
  async function batchOf(states: Float64Array, given: readonly number[]): Promise<Float64Array> {
    const count = states.length / n;
    const batch = fixedBatch ?? count;
    const feeds = ports.map(({ name, shape: { length: rank }, shape: [stated] }, i) => {
      const width = places[i].length;
      const isScalar = i > 0 && rank === 0 && width === 1;
      const isVector = rank === 1 && (i === 0 || width > 1);
      const rows = isScalar || isVector ? 1 : (fixedLength(stated) ?? batch);
      const values = new Float64Array(rows * width).map((_, at) => {
        const place = places[i][at % width];
        return place < 0
          ? given[given.length + place]
          : states[Math.min(Math.floor(at / width), count - 1) * n + place];
      });
      return [name, { shape: isScalar ? [] : rank === 1 ? [values.length] : [rows, width], values }] as const;
    });
    const { shape, values } = (await refusing(file, session.run(Object.fromEntries(feeds))))[output.name];
    if (values.length === batch * gives.length && (gives.length === 1 || shape.at(-1) === gives.length))
      return values.subarray(0, count * gives.length);
    throw new InputError(
      `${file}: the output ${quote(output.name)} has the shape ${showShape(shape)} for a batch of ${batch}, and must be [${batch}, ${gives.length}], for ${quoteList(gives)}`,
    );
  }

  return {
    takes: columns.flat(),
    async apply(states, inputs) {
      const [count, most] = [states.length / n, fixedBatch ?? MOST_ROWS_AT_ONCE];
      const [results, given] = [new Float64Array(count * gives.length), [...inputs, ...parameters]];
      for (let first = 0; first < count; first += most)
        results.set(
          await batchOf(states.subarray(first * n, (first + most) * n), given),
          first * gives.length,
        );
      return results;
    },
    [Symbol.dispose]: () => session[Symbol.dispose](),
  };
}

export async function openNetwork(network: NetworkFile, model: StateSpaceModel): Promise<OpenNetwork> {
  if (network.bytes.length === 0) throw new InputError(`${network.name}: the file is empty`);
  const session = await refusing(network.name, openSession(network.bytes));
  try {
    return networkOn(session, network, model);
  } catch (error) {
    session[Symbol.dispose]();
    throw error;
  }
}

/** The model with the networks that it asks for, each of which has been tried on a few states. */
export async function withNetworks(
  model: StateSpaceModel,
  parts: readonly ModelPart[],
  files: Readonly<Record<string, SourceFile | undefined>>,
): Promise<StateSpaceModel> {
  const networks: StateSpaceModel['networks'] = {};
  const spare = MODEL_PARTS.find((part) => files[part] && !parts.includes(part));
  if (spare)
    throw new ModelError(
      model.file,
      spare,
      `it has equations; write "${spare}": "network" to use ${files[spare]?.name} in their place`,
    );
  for (const part of parts) {
    const file = files[part];
    if (!file)
      throw new MissingInput(
        `${model.file}: its ${part} is a network, so an ONNX file for the input "${part}" is needed too`,
      );
    const given = { name: file.name, bytes: file.bytes, gives: model[part].map(({ name }) => name) };
    using network = await openNetwork(given, model);
    networks[part] = { ...given, takes: network.takes };
    await network.apply(
      new Float64Array(3 * model.states.length),
      new Float64Array(2 + model.controls.length),
    );
  }
  if (parts.length === 0) return model;
  const learned = model.parameters.filter(({ isLearned }) => isLearned).map(({ name }) => name);
  if (learned.length === 0) return { ...model, networks };
  throw new ModelError(
    model.file,
    '',
    `learning ${quoteList(learned)} needs a gradient, and a network gives none; fix ${learned.length === 1 ? 'its value' : `the ${counted(learned.length, 'value')}`}`,
  );
}
