import { describe, expect, test } from 'vitest';
import { evaluate, HostRandom, normal, rademacher, randomKey, split, uniform } from '..';
import { backends } from '../../../test/backends';
import { threefryWords } from '../host-random';

const average = (values) => values.reduce((a, b) => a + b, 0) / values.length;

test('Threefry gives the known answers published with Random123', () => {
  expect(threefryWords([0, 0], [0, 0])).toEqual([0x6b200159, 0x99ba4efe]);
  expect(threefryWords([0xffffffff, 0xffffffff], [0xffffffff, 0xffffffff])).toEqual([0x1cb996fc, 0xbb002be7]);
  expect(threefryWords([0x13198a2e, 0x03707344], [0x243f6a88, 0x85a308d3])).toEqual([0xc4923a9c, 0x483df7a0]);
});

test('a shuffle puts each item first equally often', () => {
  const random = new HostRandom(1);
  const firsts = Array.from({ length: 6000 }, () => random.shuffled([0, 1, 2])[0]);
  for (const item of [0, 1, 2])
    expect(average(firsts.map((first) => Number(first === item)))).toBeCloseTo(1 / 3, 1.5);
});

describe.each(backends)('on $label', ({ backend }) => {
  test.each([0, 1, 7, 1001])('%i uniform draws have exactly the bits of Threefry', async (size) => {
    const half = Math.ceil(size / 2);
    const word = (i) => threefryWords([5, 0], [i % half, 0])[Math.floor(i / half)];
    const expected = Array.from({ length: size }, (_, i) => ((word(i) >>> 9) + 0.5) / 2 ** 23);
    expect([...(await evaluate(backend, uniform(randomKey(5), [size])))]).toEqual(expected);
  });

  test('draws have the right moments, and split keys are independent', async () => {
    const size = 200_000;
    const keys = split(randomKey(9, 'moments'), 3);
    const [a, b, signs] = await evaluate(backend, [
      normal(keys[0], [size]),
      normal(keys[1], [size]),
      rademacher(keys[2], [size]),
    ]);
    const expectMean = (values, mean, variance) =>
      expect(Math.abs(average(values) - mean)).toBeLessThan(4 * Math.sqrt(variance / size));
    expectMean(a, 0, 1);
    expectMean(
      a.map((x) => x ** 2),
      1,
      2,
    );
    expectMean(
      a.map((x) => x ** 4),
      3,
      96,
    );
    expectMean(
      a.map((x, i) => x * b[i]),
      0,
      1,
    );
    expectMean(signs, 0, 1);
    expect(new Set(signs)).toEqual(new Set([-1, 1]));
  });
});
