// The one way in to onnxruntime-web, which is loaded when a first file is opened.
import type { InferenceSession } from 'onnxruntime-web/wasm';
import type { Shape } from '../shape';

export interface Port {
  name: string;
  /** Such as float32. */
  type: string;
  /** Empty where the file does not say. A length that is free has a name, or is negative. */
  shape: readonly (number | string)[];
}

export interface Numbers {
  shape: Shape;
  values: Float64Array;
}

export interface Session extends Disposable {
  inputs: Port[];
  outputs: Port[];
  /** Each input is converted to the type that the file asks for. */
  run: (inputs: Record<string, Numbers>) => Promise<Record<string, Numbers>>;
}

/** onnxruntime-web cannot take a file, or cannot run it. The message is its own. */
export class SessionError extends Error {
  override name = 'SessionError';
}

const FATAL_ONLY = 4;

function portOf(value: InferenceSession.ValueMetadata): Port {
  return value.isTensor ? value : { name: value.name, type: 'sequence or map', shape: [] };
}

function refuse(error: unknown): never {
  const message = error instanceof Error ? error.message : String(error);
  // Anything else is a failure to fetch or to start the runtime, which is no fault of the file.
  throw message.startsWith('no available backend')
    ? new Error(
        'onnxruntime-web could not be loaded. It is fetched on first use, which needs a connection.',
        { cause: error },
      )
    : new SessionError(message);
}

export async function openSession(bytes: Uint8Array): Promise<Session> {
  const { env, InferenceSession, Tensor } = await import('onnxruntime-web/wasm');
  // Its threads would keep the command from ending.
  env.wasm.numThreads = 1;
  env.logLevel = 'fatal';
  const quiet = { logSeverityLevel: FATAL_ONLY } as const;
  const session = await InferenceSession.create(bytes, quiet).catch(refuse);
  const inputs = session.inputMetadata.map(portOf);
  const tensorOf = (type: string, { shape, values }: Numbers): InstanceType<typeof Tensor> =>
    type === 'int64'
      ? new Tensor(
          BigInt64Array.from(values, (value) => BigInt(value)),
          shape,
        )
      : type === 'float64'
        ? new Tensor(values, shape)
        : new Tensor(new Float32Array(values), shape);
  return {
    inputs,
    outputs: session.outputMetadata.map(portOf),
    async run(given) {
      const feeds = Object.fromEntries(inputs.map(({ name, type }) => [name, tensorOf(type, given[name])]));
      const results = Object.entries(await session.run(feeds, quiet).catch(refuse));
      return Object.fromEntries(
        results.map(([name, { dims, data }]) => {
          const isFloat = data instanceof Float32Array || data instanceof Float64Array;
          return [name, { shape: dims, values: isFloat ? new Float64Array(data) : new Float64Array() }];
        }),
      );
    },
    [Symbol.dispose]: () => void session.release(),
  };
}
