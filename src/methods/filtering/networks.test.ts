import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { float64, gpu } from '../../../test/backends';
import { runFilter } from '../../../test/filter-problems';
import { NETWORK_PENDULUM, onnxFile, PENDULUM, SENSOR, swing, SWINGS } from '../../../test/onnx-files';
import { InputError } from '../../data/errors';
import { textFile } from '../../data/source-file';
import { inspect } from '../../notebook/inspect/inspect';
import { filtering } from '../../tasks/filtering';

async function load(model, networks = {}, series = SWINGS) {
  const files = {
    model: textFile('model.json', JSON.stringify(model)),
    series: textFile('series.csv', series),
  };
  for (const [role, bytes] of Object.entries(networks)) files[role] = { name: `${role}.onnx`, bytes };
  return {
    data: await filtering.read({ files, target: [], controls: [], seed: 0, logs: [] }),
    split: { share: 0.2 },
  };
}

const BOTH = { transition: swing(), observation: SENSOR };
const MOVED_BY_NETWORK = { ...PENDULUM, transition: 'network' };

async function expectSame(method, withNetworks, withEquations, settings = {}, backend = float64) {
  const theirs = await runFilter(method, withNetworks, backend, settings);
  const ours = await runFilter(method, withEquations, backend, settings);
  const near = (values) => values.map((value) => expect.closeTo(value, 4));
  expect(theirs.mean).toEqual(near(ours.mean));
  expect(theirs.sd).toEqual(near(ours.sd));
  const spreads = ({ rows }) => rows.map(({ fittedVariance }) => fittedVariance[0]);
  expect(spreads(theirs)).toEqual(near(spreads(ours)));
  expect(theirs.metrics.rmse).toBeCloseTo(ours.metrics.rmse, 4);
}

describe('a network gives the result of the same model as equations', () => {
  test.each([
    ['ukf', {}],
    ['ukf', { smooth: true }],
    ['enkf', { particles: 50 }],
    ['bootstrap', { particles: 50 }],
  ])('%s %o', (method, settings) =>
    expectSame(method, load(NETWORK_PENDULUM, BOTH), load(PENDULUM), settings),
  );

  test('on WebGPU', () => expectSame('ukf', load(NETWORK_PENDULUM, BOTH), load(PENDULUM), {}, gpu));

  test.each([
    [1, 'float32'],
    [4, 'float32'],
    ['batch', 'float64'],
  ])('with a batch of %s in %s', (batch, type) =>
    expectSame('ukf', load(MOVED_BY_NETWORK, { transition: swing(batch, type) }), load(PENDULUM)),
  );

  test('with two readings at one time', () => {
    const series = SWINGS.replace('\n4,', '\n3,');
    const model = { ...NETWORK_PENDULUM, transition: PENDULUM.transition };
    return expectSame('ukf', load(model, { observation: SENSOR }, series), load(PENDULUM, {}, series), {
      smooth: true,
    });
  });

  const driven = {
    states: ['a'],
    controls: ['u'],
    observation: { y: 'a' },
    processSd: 0.3,
    observationSd: 0.2,
    initial: { a: { mean: 0, sd: 1 } },
  };
  const log = 'time,u,y\n0,1,0.2\n1,-1,-0.7\n3,2,2.1\n4,0,1.2\n8,1,1.4\n9,0.5,1\n';
  test.each([
    ['a - 0.3*u', onnxFile({ x: ['batch', 2] }, { W: [[1], [-0.3]] }, [['next', 'MatMul', 'x', 'W']])],
    ['a - u', onnxFile({ x: ['batch', 1], controls: ['batch', 1] }, {}, [['next', 'Sub', 'x', 'controls']])],
    [
      'a + dt*u',
      onnxFile({ x: ['batch', 1], u: [1], dt: [] }, {}, [
        ['push', 'Mul', 'dt', 'u'],
        ['next', 'Add', 'x', 'push'],
      ]),
    ],
  ])('with controls and gaps in time: %s', (a, transition) =>
    expectSame(
      'ukf',
      load({ ...driven, transition: 'network' }, { transition }, log),
      load({ ...driven, transition: { a } }, {}, log),
    ),
  );
});

test('dropped files find their roles, and every filter but three refuses them by naming those', async () => {
  const { task, roles, methods } = await inspect({
    files: [
      { name: 'sensor.onnx', bytes: SENSOR },
      textFile('series.csv', SWINGS),
      { name: 'no extension', bytes: swing() },
      textFile('model.json', JSON.stringify(NETWORK_PENDULUM)),
    ],
  });
  expect([task, ...roles]).toEqual(['filtering', 'observation', 'series', 'transition', 'model']);
  const refusals = methods.filter(({ refusal }) => refusal);
  expect(
    methods
      .filter(({ refusal }) => !refusal)
      .map(({ id }) => id)
      .toSorted(),
  ).toEqual(['bootstrap', 'enkf', 'ukf']);
  for (const { id, refusal } of refusals)
    expect(refusal).toMatch(new RegExp(`^no extension: ${id} .* Use ukf, enkf or bootstrap`));
});

const passing = (inputs, options?) => onnxFile(inputs, {}, [['next', 'Identity', 'x']], options);

test.each([
  ['transition.onnx: this is not an ONNX file, or it is damaged', swing().slice(0, 90)],
  ['transition.onnx: this is not an ONNX file, or it is damaged', textFile('', SWINGS).bytes],
  ['it is too new for onnxruntime-web (IR version: 30,', swing().with(1, 30)],
  ['transition.onnx: the file is empty', new Uint8Array()],
  [
    'does not support the operator "Cholesky"',
    onnxFile({ x: ['batch', 2] }, {}, [['next', 'Cholesky', 'x']]),
  ],
  [
    'does not support the operator "Acosh"',
    onnxFile({ x: ['batch', 2] }, {}, [['next', 'Acosh', 'x']], { type: 'float64' }),
  ],
  [
    'the input "x" has the shape [batch, 3], and must be [batch, 2], for "angle", "speed"',
    passing({ x: ['n', 3] }),
  ],
  ['the input "x" has the shape [1, 5, 2], and must be [batch, 2]', passing({ x: [1, 5, 2] })],
  ['the output "y" has the shape [3, 1] for a batch of 3, and must be [3, 2], for "angle", "speed"', SENSOR],
  ['the input "x" is int64', passing({ x: ['n', 2] }, { type: 'int64' })],
  ['model.json has nothing for the input "hidden"', passing({ x: ['n', 2], hidden: ['n', 8] })],
  [
    'transition.onnx: onnxruntime-web cannot run it: Non-zero status code returned while running MatMul',
    onnxFile({ x: ['n', 'm'] }, { W: [[1], [2], [3]] }, [['next', 'MatMul', 'x', 'W']]),
  ],
])('a bad network is refused: %s', async (message, transition) => {
  const error = await load(MOVED_BY_NETWORK, { transition }).catch((fault) => fault);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
  expect(error.message).not.toMatch(/\n|\.cc/);
});

test.each([
  ['an ONNX file for the input "transition" is needed', MOVED_BY_NETWORK, {}],
  ['write "observation": "network" to use observation.onnx', MOVED_BY_NETWORK, BOTH],
  [
    'transition: give an equation for each name, or write "network"',
    { ...PENDULUM, transition: 'step.onnx' },
    {},
  ],
  ['model.json, observed: list the columns', { ...NETWORK_PENDULUM, observed: undefined }, BOTH],
  [
    'learning "q" needs a gradient',
    { ...NETWORK_PENDULUM, parameters: { q: { start: 1, learn: true } }, processSd: 'q' },
    BOTH,
  ],
])('a model that does not suit its networks is refused: %s', async (message, model, networks) => {
  await expect(load(model, networks)).rejects.toThrow(message);
});

test('a file with any byte changed or cut off is either read or refused by its name', async () => {
  const whole = swing();
  const damages = fc.tuple(fc.nat(whole.length - 1), fc.option(fc.nat(255)));
  await fc.assert(
    fc.asyncProperty(damages, async ([at, byte]) => {
      const transition = byte === null ? whole.slice(0, at) : whole.with(at, byte);
      await load(MOVED_BY_NETWORK, { transition }).catch((error) => {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toMatch(/^transition\.onnx: /);
      });
    }),
    { seed: 1, numRuns: 300 },
  );
});
