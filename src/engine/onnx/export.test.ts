import { expect, test } from 'vitest';
import * as engine from '..';
import {
  add,
  broadcastTo,
  concat,
  ExportError,
  grad,
  HostRandom,
  iterate,
  matmul,
  max,
  mul,
  normal,
  permuteAxes,
  randomKey,
  scan,
  sizeOf,
  slice,
  sum,
  tanh,
  tensor,
  transpose,
  zeros,
} from '..';
import {
  cholesky,
  entryProducts,
  eye,
  gpConditional,
  prefixSum,
  resample,
  segmentSoftmax,
  SparsePattern,
  sparseProduct,
  sumInto,
  take,
  triangularSolve,
} from '../../kernels';
import { disagreement } from './agreement';
import { exportNetwork } from './export';
import { openSession } from './session';

const networkOf = (shapes, f, isPrecise = false) => ({
  description: '',
  inputs: Object.fromEntries(shapes.map((shape, i) => [`x${i}`, { example: zeros(shape), meaning: '' }])),
  outputs: {},
  forward: (given) => Object.fromEntries([f(...Object.values(given))].flat().map((y, i) => [`y${i}`, y])),
  isPrecise,
});

function drawsFor(shapes) {
  const random = new HostRandom(1);
  return Object.fromEntries(
    shapes.map((shape, i) => [`x${i}`, new Float64Array(sizeOf(shape)).map(() => random.normal())]),
  );
}

// Row 1 is empty.
const pattern = new SparsePattern(Uint32Array.of(0, 2, 2, 5), Uint32Array.of(0, 3, 1, 2, 3), 4);
const picks = tensor([2, 0, 2, 1], [2, 2]);
const { abs, equal, floor, less, maximum, minimum, sigmoid, square, sub, where } = engine;
const each = (names, x) => names.split(' ').map((name) => engine[name](x));
const recur = (reverse) => (rows, start, gain) =>
  Object.values(
    scan(
      (carry, row) => ({ carry: tanh(add(mul(carry, gain), row)), output: mul(carry, row) }),
      start,
      rows,
      { reverse },
    ),
  );

// prettier-ignore
const CASES = {
  'functions of one value': [[[40]], (x) => [...each('neg abs floor square exp expm1 tanh sigmoid softplus sin cos atan stopGradient', mul(x, 2)), ...each('sqrt log log1p', abs(x))]],
  'comparisons, which broadcast': [[[3, 1], [4]], (a, b) => [where(less(a, b), a, 2), equal(floor(a), floor(b)), maximum(a, b), minimum(a, 0), engine.div(a, b)]],
  layouts: [[[2, 3, 4]], (x) => [permuteAxes(x, [2, 0, 1]), slice(x, 1, 2), slice(x, 1, 3, 2), concat([x, zeros([2, 0, 4]), x], 1), broadcastTo(sum(x), [2, 2])]],
  reductions: [[[2, 3, 4]], (x) => [sum(x), max(x, 1), engine.mean(x, -1), prefixSum(x), prefixSum(x, { reverse: true })]],
  products: [[[2, 3, 4], [4, 5]], (a, b) => [matmul(a, b), matmul(a, transpose(a))]],
  picks: [[[3, 2], [2, 2, 5]], (x, y) => [take(x, picks), sumInto(y, picks, 4)]],
  resampling: [[[2, 9], [2, 30]], (w, at) => resample(maximum(w, 0), minimum(abs(at), 1))],
  'sparse products': [[[5, 2], [4, 6], [3, 6]], (values, x, y) => [sparseProduct({ pattern, values }, x), entryProducts(pattern, y, x), entryProducts(pattern, y, x, 2)]],
  'a segment softmax of scores far from 0': [[[5, 2]], (x) => [-200, 200].map((shift) => segmentSoftmax(pattern, add(floor(mul(x, 2)), shift)))],
  'a GP conditional': [[[2, 4, 3], [2, 3, 5], [2, 4, 4], [2, 4]], (...given) => Object.values(gpConditional(...given))],
  'a scan': [[[5, 3], [3], []], recur(false)],
  'a scan in reverse': [[[5, 3], [3], []], recur(true)],
  'a loop in a loop': [[[3]], (x) => iterate(2, (outer) => iterate(3, (inner) => sub(sigmoid(inner), outer), x), zeros([3]))],
  'a gradient through a scan': [[[5, 3], [3], []], (rows, start, gain) => grad((g) => sum(square(recur(false)(rows, start, g)[0])))(gain)],
  'a factor and noise that read no input': [[[3, 2]], (x) => matmul(triangularSolve(cholesky(add(eye(3), 0.5)), normal(randomKey(0), [3, 3])), x)],
};

test.each(Object.entries(CASES))('onnxruntime-web agrees on %s', async (_, [shapes, f]) => {
  for (const isPrecise of [false, true]) {
    const network = networkOf(shapes, f, isPrecise);
    const { bytes } = await exportNetwork(network);
    expect(await disagreement(network, bytes, drawsFor(shapes))).toBeLessThan(isPrecise ? 2e-7 : 2e-6);
  }
});

test('a file gives the values worked by hand, under the names given', async () => {
  const { bytes } = await exportNetwork(
    networkOf([[1, 2]], (x) => add(matmul(x, tensor([1, 2, 3, 4], [2, 2])), 1)),
  );
  using session = await openSession(bytes);
  expect(await session.run({ x0: { shape: [1, 2], values: Float64Array.of(5, 6) } })).toEqual({
    y0: { shape: [1, 2], values: Float64Array.of(24, 35) },
  });
});

test('the check sees a file that computes something else', async () => {
  const { bytes } = await exportNetwork(networkOf([[2]], (x) => x));
  const other = networkOf([[2]], (x) => add(x, 0.001));
  expect(await disagreement(other, bytes, { x0: Float64Array.of(0, 0.5) })).toBeCloseTo(0.001, 8);
});

test('draws become one input of uniform noise', async () => {
  const network = engine.onnxNetwork({
    ...networkOf([[2]], () => []),
    forward({ x0 }, key) {
      const [first, second] = engine.split(key);
      return { y: add(mul(x0, engine.uniform(first, [2])), engine.rademacher(second, [])) };
    },
  });
  using session = await openSession((await exportNetwork(network)).bytes);
  const { y } = await session.run({
    x0: { shape: [2], values: Float64Array.of(4, 8) },
    noise: { shape: [3], values: Float64Array.of(0.25, 0.5, 0.1) },
  });
  expect([...y.values]).toEqual([4 * 0.25 - 1, 8 * 0.5 - 1]);
});

test('an op without a form in ONNX is named', async () => {
  const error = await exportNetwork(networkOf([[2, 2]], cholesky)).catch((fault) => fault);
  expect(error).toBeInstanceOf(ExportError);
  expect(error.message).toContain('the op cholesky');
});
