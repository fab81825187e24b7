import { env, InferenceSession, Tensor as OrtTensor } from 'onnxruntime-web/wasm';
import { compile, HostRandom, matmul, wasmBackend, zeros, type Tensor } from '../src/engine';
import { exportNetwork } from '../src/engine/onnx/export';
import { inTurns } from './timing';

const SIDES = [128, 256, 512, 1024];
/** Products in a call, so that neither side is timed on moving its inputs. */
const CHAIN = 4;

/** x b b … b */
const chain = ({ x, b }: Record<'x' | 'b', Tensor>): Tensor =>
  Array.from({ length: CHAIN }, () => b).reduce((left, right) => matmul(left, right), x);

async function compareAt(n: number): Promise<boolean> {
  const random = new HostRandom(n);
  const [x, b] = [0, 1].map(() => new Float32Array(n * n).map(() => random.normal() / Math.sqrt(n)));
  const matrix = { example: zeros([n, n]), meaning: '' };
  const { bytes } = await exportNetwork({
    description: '',
    inputs: { x: matrix, b: matrix },
    outputs: { product: '' },
    forward: (given) => ({ product: chain({ x: given.x, b: given.b }) }),
  });
  const session = await InferenceSession.create(bytes, { executionProviders: ['wasm'] });
  const feeds = { x: new OrtTensor(x, [n, n]), b: new OrtTensor(b, [n, n]) };
  const theirs = async (): Promise<Float32Array> => (await session.run(feeds)).product.data as Float32Array;
  using program = await compile(wasmBackend(), { x: zeros([n, n]), b: zeros([n, n]) }, (state) => ({
    state,
    output: chain(state),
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
