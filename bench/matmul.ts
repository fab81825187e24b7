import { env, InferenceSession, Tensor as OrtTensor } from 'onnxruntime-web';
import { compile, HostRandom, matmul, wasmBackend, zeros } from '../src/engine';
import { unsigned } from '../src/engine/wasm/encoding';
import { inTurns } from './timing';

const SIDES = [128, 256, 512, 1024];
/** Products in a call, so that neither side is timed on moving its inputs. */
const CHAIN = 4;

/** A protobuf field: a whole number, text, or a message of other fields. */
function field(number: number, value: number | string | number[][]): number[] {
  if (typeof value === 'number') return [number << 3, ...unsigned(value)];
  const bytes = typeof value === 'string' ? [...new TextEncoder().encode(value)] : value.flat();
  return [(number << 3) | 2, ...unsigned(bytes.length), ...bytes];
}

/** x₁ = x₀ b, x₂ = x₁ b, … with the field numbers of onnx.proto. */
function chainModel(n: number): Uint8Array {
  const side = field(1, [field(1, n)]);
  const matrix = (name: string): number[][] => [
    field(1, name),
    field(2, [field(1, [field(1, 1), field(2, [side, side])])]),
  ];
  const nodes = Array.from({ length: CHAIN }, (_, i) =>
    field(1, [field(1, `x${i}`), field(1, 'b'), field(2, `x${i + 1}`), field(4, 'MatMul')]),
  );
  const ends = [field(11, matrix('x0')), field(11, matrix('b')), field(12, matrix(`x${CHAIN}`))];
  const graph = field(7, [...nodes, field(2, 'chain'), ...ends]);
  return Uint8Array.from([field(1, 8), graph, field(8, [field(2, 17)])].flat());
}

async function compareAt(n: number): Promise<boolean> {
  const random = new HostRandom(n);
  const [x, b] = [0, 1].map(() => new Float32Array(n * n).map(() => random.normal() / Math.sqrt(n)));
  const session = await InferenceSession.create(chainModel(n), { executionProviders: ['wasm'] });
  const feeds = { x0: new OrtTensor(x, [n, n]), b: new OrtTensor(b, [n, n]) };
  const theirs = async (): Promise<Float32Array> =>
    (await session.run(feeds))[`x${CHAIN}`].data as Float32Array;
  using program = await compile(wasmBackend(), { x: zeros([n, n]), b: zeros([n, n]) }, (state) => ({
    state,
    output: Array.from({ length: CHAIN }, () => state.b).reduce(
      (left, right) => matmul(left, right),
      state.x,
    ),
  }));
  const ours = async (): Promise<Float64Array> => {
    program.write((state) => state.x, x);
    program.write((state) => state.b, b);
    await program.run();
    return program.output();
  };

  const expected = await theirs();
  const difference = (await ours()).reduce(
    (most, value, i) => Math.max(most, Math.abs(value - expected[i])),
    0,
  );
  const [ourTime, theirTime] = await inTurns([ours, theirs], Math.ceil((384 / n) ** 3));
  await session.release();
  const rate = (milliseconds: number): string => ((2e-6 * CHAIN * n ** 3) / milliseconds).toFixed(1);
  console.log(
    `  n = ${n}: ${rate(ourTime)} GFLOP/s, onnxruntime-web ${rate(theirTime)}: ${(theirTime / ourTime).toFixed(2)} times as fast (at least 1); they differ by ${difference.toExponential(0)}`,
  );
  return ourTime <= theirTime && difference < 1e-5;
}

export async function matrixProduct(): Promise<boolean> {
  env.wasm.numThreads = 1;
  console.log(`Matrix product beside onnxruntime-web ${env.versions.web}: float32, one thread`);
  let isMet = true;
  for (const n of SIDES) isMet = (await compareAt(n)) && isMet;
  return isMet;
}
