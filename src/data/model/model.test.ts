import fc from 'fast-check';
import { expect, test } from 'vitest';
import { float64, gpu } from '../../../test/backends';
import { filterData, LINEAR } from '../../../test/filter-problems';
import { expectClose } from '../../../test/numeric';
import { overStates } from '../../blocks/state-space/equations';
import { evaluate, tensor } from '../../engine';
import { filtering } from '../../tasks/filtering';
import { textFile } from '../source-file';
import { ExpressionError, nonLinearTerm, parseExpression, valueOf } from './expression';
import { readModel } from './read-model';

const FORMULAS = [
  ['-a^2 + 2^-1', (a) => -(a ** 2) + 0.5],
  ['2^3^2 / 4 / b - a - 1', (a, b) => 128 / b - a - 1],
  ['a**3 × (b − 1e-1) * pi', (a, b) => a ** 3 * (b - 0.1) * Math.PI],
  ['a^-2 + b^0.5 + b^a', (a, b) => a ** -2 + Math.sqrt(b) + b ** a],
  [
    'atan2(b, a) + atan2(a, -b) + atan2(a, 9*b)',
    (a, b) => Math.atan2(b, a) + Math.atan2(a, -b) + Math.atan2(a, 9 * b),
  ],
  [
    'tan(a) + tanh(b) + log(b) * exp(a) + min(a, b) * max(a, abs(a))',
    (a, b) => Math.tan(a) + Math.tanh(b) + Math.log(b) * Math.exp(a) + Math.min(a, b) * Math.abs(a),
  ],
];

test.each(FORMULAS)(
  '%s means what it does on paper, on the host and in the engine',
  async (text, formula) => {
    const model = readModel('m.json', { ...LINEAR, observation: { y: text, z: 'b' } });
    expectClose(
      valueOf(
        model.observation[0].expression,
        new Map([
          ['a', -1.3],
          ['b', 0.7],
          ['pi', Math.PI],
        ]),
      ),
      formula(-1.3, 0.7),
      1e-14,
    );
    for (const [backend, tolerance] of [
      [float64, 1e-13],
      [gpu, 1e-5],
    ]) {
      const values = await evaluate(
        backend,
        overStates(model, model.observation).apply(tensor([-1.3, 0.7]), tensor([0, 1, Math.PI])),
      );
      expectClose(values[0], formula(-1.3, 0.7), tolerance);
    }
  },
);

test('any text either parses or is refused with a place inside it', () => {
  fc.assert(
    fc.property(
      fc.string({ unit: fc.constantFrom(...'a1.e+-*/^(), $'.split(''), 'sin', 'constructor') }),
      (text) => {
        try {
          return parseExpression(text).end <= text.length;
        } catch (error) {
          return error instanceof ExpressionError && error.span.end <= text.length;
        }
      },
    ),
    { numRuns: 2000 },
  );
});

test.each([
  ['2*(a - b)/k + sin(t)*a - k^2', undefined],
  ['1 + a*b', 'a*b'],
  ['k/(a + 1)', 'k/(a + 1)'],
  ['a + 3*b^2', 'b^2'],
])('the first non-linear term of %s is %s', (text, term) => {
  const span = nonLinearTerm(parseExpression(text), new Set(['a', 'b']));
  expect(span && text.slice(span.start, span.end)).toBe(term);
});

test.each([
  [
    { transition: { a: 'a + speeed', b: 'b' } },
    'm.json, transition.a, character 5: "speeed" is not a state, a parameter or a control',
  ],
  [{ transition: { a: 'A', b: 'b' } }, 'did you mean "a"?'],
  [{ transition: { a: '2 a', b: 'b' } }, 'character 3: "a" stands where an operator such as * should be'],
  [{ transition: { a: 'process.exit(1)', b: 'b' } }, 'transition.a, character 8'],
  [{ transition: { a: 'constructor(a)', b: 'b' } }, '"constructor" is not a function'],
  [{ transition: { a: 'a' } }, 'transition.b: the state "b" has no entry here'],
  [
    {
      processCov: [
        [1, 2],
        [2, 1],
      ],
    },
    'processCov: this covariance is not positive definite, which shows in the row of "b"',
  ],
  [
    {
      processCov: [
        [1, 0.5],
        [0, 1],
      ],
    },
    'processCov: a covariance is symmetric',
  ],
  [
    { observationCov: undefined, observationSd: { y: 1, z: 0 } },
    'observationSd.z: this standard deviation must be above 0',
  ],
  [{ processCov: undefined, processSd: { a: -1, b: 1 } }, 'processSd.a: -1 is not positive'],
  [{ processCov: undefined }, 'give exactly one of processSd, processCov and processNoise'],
  [{ initial: undefined }, 'm.json, initial: this is missing'],
  [{ parameters: { a: 1 } }, 'the name "a" is used twice'],
])('a mistake in a model is named with its place (%#)', (change, message) => {
  expect(() => readModel('m.json', { ...LINEAR, ...change })).toThrow(message);
});

const read = (model, series) =>
  filtering.read({
    files: { model: textFile('m.json', JSON.stringify(model)), series: textFile('s.csv', series) },
    target: [],
    controls: [],
    seed: 0,
    logs: [],
  });

test('a column that the series lacks, and a gap in a control, are named', async () => {
  await expect(read(LINEAR, 'y,w\n1,2\n')).rejects.toThrow(
    's.csv: there is no column "z", which m.json observes; it has "y", "w"',
  );
  await expect(read({ ...LINEAR, controls: ['u'] }, 'y,z,u\n1,2,3\n1,2,\n')).rejects.toThrow(
    's.csv, line 3, column "u": a control needs a value in every row',
  );
});

test('rows are put in time order, and an empty row is a step with nothing read', async () => {
  const { series } = await read(LINEAR, 'date,y,z\n2020-03-01,3,0\n2020-01-01,1,0\n2020-02-01,2,0\n');
  expect(series).toMatchObject({ unit: 'month', lines: [3, 4, 2] });
  const valuesOf = async (model, text) => [...(await read(model, text)).series.targets[0].values];
  expect(await valuesOf(LINEAR, 'y,z\n1,0\n,\n3,0\n,\n')).toEqual([1, NaN, 3, NaN]);
  const single = { ...LINEAR, observation: { y: 'a' }, observationCov: [[1]] };
  expect(await valuesOf(single, 'y\n1\n\n3\n""\nNA\n')).toEqual([1, NaN, 3, NaN, NaN]);
});

test('the simulated targets of the acoustic benchmark stay inside the field', async () => {
  const { truth } = (await filterData({ preset: 'acoustic' }, undefined, 3)).data;
  const positions = truth.states.filter((_, i) => i % 4 < 2);
  expect([Math.min(...positions) >= 2, Math.max(...positions) <= 38]).toEqual([true, true]);
});
