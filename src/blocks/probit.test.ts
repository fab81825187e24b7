import { expect, test } from 'vitest';
import { backends } from '../../test/backends';
import { expectClose, expectTreeGradient } from '../../test/numeric';
import { evaluate, sum, tensor } from '../engine';
import { normalCdf } from '../tasks/gaussian-scores';
import { expectedLogProbit, logPhi, probitLogOdds } from './probit';

const BODY = [-5, -2, -0.3, 0, 0.3, 2, 5];
// Mills' ratio: Φ(−z) = φ(z) (1 − z⁻² + 3 z⁻⁴ − …) / z.
const logTail = (z) =>
  -(z * z) / 2 - Math.log(z * Math.sqrt(2 * Math.PI)) + Math.log1p(3 / z ** 4 - 1 / z ** 2);

test.each(backends)('log Φ holds in the body and far in the tail ($label)', async ({ backend }) => {
  const expected = [...BODY.map((z) => Math.log(normalCdf(z))), logTail(30), logTail(500), 0];
  expectClose(await evaluate(backend, logPhi(tensor([...BODY, -30, -500, 500]))), expected, 2e-5);
});

test('the log-odds of Φ do not saturate', () => {
  const expected = [...BODY.map((z) => Math.log(normalCdf(z) / normalCdf(-z))), -logTail(60)];
  expectClose([...BODY, 60].map(probitLogOdds), expected, 1e-6);
});

test('E log Φ(r) is −1 for a standard normal r, since Φ(r) is then uniform', async () => {
  const values = await evaluate(
    backends[0].backend,
    expectedLogProbit(tensor([1, -1]), tensor([0, 1.5]), tensor([1, 0])),
  );
  expect(values[0]).toBeCloseTo(-1, 6);
  expect(values[1]).toBeCloseTo(Math.log(normalCdf(-1.5)), 6);
});

test('the expected log-likelihood has the gradient of finite differences', () =>
  expectTreeGradient(
    backends,
    ([mean, variance]) => sum(expectedLogProbit(tensor([1, -1, 1]), mean, variance)),
    [tensor([0.4, 9, 2]), tensor([0.5, 2, 0.1])],
  ));
