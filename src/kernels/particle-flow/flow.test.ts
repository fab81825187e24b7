import { describe, test } from 'vitest';
import { diagonalMatrix, endOf, geometricSteps, localFlow, RowFunction, sharedFlow } from '..';
import { backends, float32, float64 } from '../../../test/backends';
import { apply, invert, product, transposed } from '../../../test/dense';
import { expectClose, expectGradients, randomArray, toTensor } from '../../../test/numeric';
import { add, evaluate, exp, matmul, mul, sin, sqrt, square, tensor, transpose, zeros } from '../../engine';

const stepSizes = geometricSteps(29, 1.2);
const problemOf = (equations, { mu, P, z, R, mask = z.map(() => 1), ...rest }) => ({
  h: new RowFunction(mu.length, 0, equations),
  given: zeros([0]),
  mu: tensor(mu),
  P: tensor(P.flat()),
  z: tensor(z),
  R: tensor(R.flat()),
  mask: tensor(mask),
  stepSizes,
  ...rest,
});
const carried = (points) => tensor(points.flat(), [1, points.length, points[0].length]);

const CURVED = {
  mu: [0.4, -0.3],
  P: [
    [1, 0.3],
    [0.3, 0.5],
  ],
  z: [0.9, 0.2],
  R: [
    [0.1, 0.02],
    [0.02, 0.3],
  ],
};
const curved = ([a, b]) => [add(sin(a), b), mul(a, b)];

/** The flow as the textbooks write it: η += ε (A η + b). */
function textbookFlow({ mu, P, z, R }, start) {
  const combine = (a, scale, b) =>
    a.map((value, i) => (Array.isArray(value) ? combine(value, scale, b[i]) : value + scale * b[i]));
  const I = [
    [1, 0],
    [0, 1],
  ];
  let [a, eta, lambda, logDet] = [mu, start, 0, 0];
  for (const epsilon of stepSizes) {
    lambda += epsilon;
    const H = [
      [Math.cos(a[0]), 1],
      [a[1], a[0]],
    ];
    const centred = combine(combine(z, -1, [Math.sin(a[0]) + a[1], a[0] * a[1]]), 1, apply(H, a));
    const PHt = product(P, transposed(H));
    const A = product(product(PHt, invert(combine(R, lambda, product(H, PHt))).inverse), H).map((row) =>
      row.map((value) => -value / 2),
    );
    const b = apply(
      combine(I, 2 * lambda, A),
      combine(apply(combine(I, lambda, A), apply(PHt, apply(invert(R).inverse, centred))), 1, apply(A, mu)),
    );
    [a, eta] = [a, eta].map((x) => combine(x, epsilon, combine(apply(A, x), 1, b)));
    logDet += invert(combine(I, epsilon, A)).logDet;
  }
  return { eta, logDet };
}

test('the schedule runs from 0.00101619 to 0.167513', () => {
  expectClose([stepSizes[0] * 1000, stepSizes[28]], [1.01619, 0.167513], 1e-5);
});

test('with many small steps, the flow becomes the Kalman update', async () => {
  const problem = problemOf(([x]) => [x], {
    mu: [0],
    P: [[1]],
    z: [1],
    R: [[1]],
    stepSizes: geometricSteps(20_000, 1),
  });
  expectClose(
    await evaluate(float64, localFlow(problem, tensor([0], [1, 1]), carried([[0], [1]])).particles),
    [0.5, 0.5 + Math.SQRT1_2],
    2e-5,
  );
});

describe.each([
  { backend: float64, tolerance: 1e-9 },
  { backend: float32, tolerance: 1e-3 },
])('in $backend.precision', ({ backend, tolerance }) => {
  // More than a bundle, and not a whole number of them.
  const points = 19;
  const random = (shape, seed, ...range) => toTensor(randomArray(shape, seed, ...range));

  test.each([
    { rank: 4, inverse: false },
    { rank: 4, inverse: true },
    { rank: 1, inverse: false },
  ])(
    'the information form is the same flow, with P of rank $rank and inverse $inverse',
    async ({ rank, inverse }) => {
      const root = random([points, 4, rank], 1);
      const problem = {
        h: new RowFunction(4, 0, ([, a, , b]) => [add(sin(a), b), mul(a, b), b, exp(mul(a, 0.3))]),
        given: zeros([0]),
        mu: random([points, 4], 2),
        P: matmul(root, transpose(root)),
        z: random([points, 4], 3),
        R: diagonalMatrix(random([points, 4], 4, 0.1, 1)),
        mask: tensor([1, 1, 0, 1]),
        stepSizes,
      };
      const flow = (isIndependent) => {
        const flowed = localFlow(
          { ...problem, isIndependent },
          random([points, 4], 5),
          random([points, 2, 4], 6),
          { inverse },
        );
        return [flowed.path, flowed.particles, flowed.logDet, ...(inverse ? [] : [flowed.trail])];
      };
      const expected = await evaluate(float64, flow(false));
      (await evaluate(backend, flow(true))).forEach((values, i) =>
        expectClose(values, expected[i], tolerance),
      );
    },
  );

  test('a tape gives each of many rows the values of its formulas', async () => {
    const f = new RowFunction(2, 1, ([a, b], [c]) => [
      mul(sin(a), exp(b)),
      undefined,
      sqrt(add(c, square(b))),
    ]);
    const rows = Array.from({ length: points }, (_, i) => [i / 3, 1 - i / 7]);
    expectClose(
      await evaluate(backend, f.apply(tensor(rows.flat(), [points, 2]), tensor([3]))),
      rows.flatMap(([a, b]) => [Math.sin(a) * Math.exp(b), 0, Math.sqrt(3 + b * b)]),
      tolerance,
    );
  });
});

describe.each(backends)('on $label', ({ backend, tolerance }) => {
  test.each([
    [1, 0.710263, 0.490022],
    [0.01, 0.109307, 0.976385],
  ])('the scalar flow with R = %d is %d η + %d', async (R, C, D) => {
    const flow = sharedFlow(
      problemOf(([x]) => [x], { mu: [0], P: [[1]], z: [1], R: [[R]] }),
      tensor([0]),
    );
    expectClose(await evaluate(backend, flow.apply(tensor([0, 1], [2, 1]))), [D, C + D], 1e-6 + tolerance);
  });

  test('a range reading moves the worked example to its known end', async () => {
    const problem = problemOf(([a, b]) => [sqrt(add(square(a), square(b)))], {
      mu: [3, 1],
      P: [
        [2, 0.5],
        [0.5, 1],
      ],
      z: [4],
      R: [[0.04]],
    });
    const flowed = localFlow(problem, tensor([3, 1], [1, 2]), carried([[2.5, 2]]));
    const results = await evaluate(backend, [endOf(flowed), flowed.particles, flowed.logDet]);
    expectClose(
      results.flatMap((values) => [...values]),
      [3.755969, 1.292283, 3.374828, 2.338291, -1.937345],
      1e-6 + tolerance,
    );
  });

  test('the residual form, its affine map, its determinant and its inverse all agree with the textbook', async () => {
    const [problem, start] = [problemOf(curved, CURVED), [1.1, 0.6]];
    const expected = textbookFlow(CURVED, start);
    const anchor = tensor(CURVED.mu, [1, 2]);
    const forward = localFlow(problem, anchor, carried([start]));
    const affine = sharedFlow(problem, anchor);
    const back = localFlow(problem, anchor, carried([expected.eta]), { inverse: true });
    const result = await evaluate(backend, {
      forward,
      back,
      C: affine.C,
      mapped: affine.apply(tensor(start, [1, 2])),
    });
    for (const eta of [result.forward.particles, result.forward.trail.subarray(-2), result.mapped])
      expectClose(eta, expected.eta, tolerance);
    expectClose(result.back.particles, start, tolerance);
    const [a, b, c, d] = result.C;
    expectClose(
      [result.forward.logDet[0], result.back.logDet[0], Math.log(a * d - b * c)],
      [1, 1, 1].map(() => expected.logDet),
      5 * tolerance,
    );
  });

  test('for a linear reading, each particle’s own flow is the shared one', async () => {
    const problem = problemOf(([a, b]) => [add(a, mul(b, 2)), b], CURVED);
    const particles = toTensor(randomArray([70, 2], 1));
    const [local, shared] = await evaluate(backend, [
      endOf(localFlow(problem, particles)),
      sharedFlow(problem, problem.mu).apply(particles),
    ]);
    expectClose(local, shared, tolerance);
  });

  test('a gap is a reading that was never there, and with nothing read nothing moves', async () => {
    const run = (equations, change) =>
      localFlow(problemOf(equations, { ...CURVED, ...change }), tensor([1, 2], [1, 2]));
    const flows = [
      run(curved, { mask: [0, 1] }),
      run((x) => curved(x).slice(1), { z: [0.2], R: [[0.3]] }),
      run(curved, { mask: [0, 0] }),
    ];
    const [masked, removed, blind] = await evaluate(
      backend,
      flows.map((flow) => [endOf(flow), flow.logDet]),
    );
    masked.forEach((values, i) => expectClose(values, removed[i], tolerance));
    expectClose([...blind[0], ...blind[1]], [1, 2, 0], tolerance);
  });

  test('equations on a tape have the values, Jacobian and gradients of their formulas', async () => {
    const f = new RowFunction(2, 1, ([a, b], [c]) => [mul(sin(a), exp(b)), undefined, mul(c, square(b))]);
    const [rows, given] = [tensor([0.5, -1], [1, 2]), tensor([3])];
    const [value, jacobian] = await evaluate(backend, [f.apply(rows, given), f.jacobian(rows, given)]);
    expectClose(value, [Math.sin(0.5) / Math.E, 0, 3], tolerance);
    expectClose(jacobian, [Math.cos(0.5) / Math.E, Math.sin(0.5) / Math.E, 0, 0, 0, -6], tolerance);
    await expectGradients(
      backend,
      ([x, c]) => [f.apply(x, c), f.jacobian(x, c)],
      [randomArray([3, 2], 1), randomArray([1], 2)],
      tolerance,
    );
  });
});
