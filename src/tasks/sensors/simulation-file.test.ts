import { expect, test } from 'vitest';
import { catalogData } from '../../../scripts/reproduce/catalog-data';
import { expectClose } from '../../../test/numeric';
import { fileOf } from '../../../test/own-files';
import { sensorSimulations } from '../../data/catalog/sensor-simulations';
import { advected, flowOf } from '../../data/catalog/simulate-advection';
import { momentsOf } from '../../data/statistics';
import { spaceTime } from '../space-time';
import { simulationIn } from './simulation-file';

const fileWith = (content) => fileOf('mine.json', JSON.stringify(content));
const read = (content) =>
  spaceTime.read({ files: { series: fileWith(content) }, target: [], controls: [], seed: 0, logs: [] });

test('with no knob turned, a simulation is the catalog’s set with its box', async () => {
  const [own, listed] = [
    await read({ simulation: 'small-advection' }),
    await catalogData(spaceTime, 'small-advection'),
  ];
  expect(own.values).toEqual(listed.data.values);
  expect(spaceTime.usualSplit(own)).toEqual(listed.split);
});

test('the knobs set the drift and the decay of the simulated field’s longest waves', async () => {
  const knobs = { windX: 2, windY: -0.5, diffusion: 0.1 };
  const { values } = await read({ simulation: 'small-advection', knobs });
  const k = (2 * Math.PI) / 16;
  for (const [wind, lineOf] of [
    [knobs.windX, (site) => site % 16],
    [knobs.windY, (site) => site >> 4],
  ]) {
    const [before, after] = [0, 1].map((step) =>
      [Math.cos, Math.sin].map((wave) =>
        values
          .subarray(256 * step, 256 * (step + 1))
          .reduce((total, value, site) => total + value * wave(k * lineOf(site)), 0),
      ),
    );
    // Under central differences a wave turns by wind · sin k in a step, and decays at the rate 4 d² (2 − 2 cos k).
    const turn = Math.atan2(after[1], after[0]) - Math.atan2(before[1], before[0]);
    expect(Math.abs(Math.sin(turn) - Math.sin(wind * Math.sin(k)))).toBeLessThan(0.05);
    expect(
      Math.abs(Math.hypot(...after) / Math.hypot(...before) - Math.exp(-0.8 * (1 - Math.cos(k)))),
    ).toBeLessThan(0.04);
  }
});

test.each(['minimum', 'maximum'])(
  'in the strongest wind and the %s diffusion, a field does not grow',
  (end) => {
    const { windX, windY, diffusion } = sensorSimulations.get('advection').knobs;
    const flow = flowOf({ windX: windX.maximum, windY: windY.minimum, diffusion: diffusion[end] });
    let field = Array.from({ length: 64 }, (_, site) => Number(site === 0));
    for (let step = 0; step < 50; step++) field = advected(field, 8, flow);
    expect(Math.hypot(...field)).toBeLessThanOrEqual(1);
  },
);

test('GPVAR follows the chosen edges and noise', async () => {
  const { values, steps, layout } = await read({
    simulation: 'short-gpvar',
    knobs: { noise: 0.2 },
    edges: [[0, 29]],
  });
  expect([layout.arcs.source, layout.arcs.target]).toEqual([
    [0, 29],
    [29, 0],
  ]);
  // On a pair, S sums the two nodes and S² = 2S, which leaves 5a + 2b − 6(a + a′) + 6(b + b′).
  const residuals = Float64Array.from({ length: steps - 3 }, (_, t) => {
    const [a, b, next] = [t, t + 1, t + 2].map((step) => [values[30 * step], values[30 * step + 29]]);
    return next[0] - Math.tanh(5 * a[0] + 2 * b[0] - 6 * (a[0] + a[1]) + 6 * (b[0] + b[1]));
  });
  expectClose(momentsOf(residuals).sd, 0.2, 0.01);
});

test.each([
  [{ simulation: 'storm' }, 'mine.json: there is no simulation "storm"; choose one of "advection"'],
  [
    { simulation: 'advection', knobs: { windX: 3 } },
    'mine.json, at knobs.windX: it must be a number from -2 to 2',
  ],
  [{ simulation: 'advection', knobs: { wind: 1 } }, /at knobs: .*"wind"/],
  [{ simulation: 'advection', edges: [[0, 1]] }, /at the top: .*"edges"/],
  [{ simulation: 'gpvar', edges: [[0, 30]] }, 'at edges.0.1: a node is a whole number from 0 to 29'],
  [{ simulation: 'gpvar', edges: [[3, 3]] }, 'at edges.0: an edge joins two different nodes'],
  [
    {
      simulation: 'gpvar',
      edges: [
        [0, 1],
        [1, 0],
      ],
    },
    'at edges: an edge is listed twice',
  ],
])('%j is refused', (content, message) => {
  expect(() => simulationIn(fileWith(content))).toThrow(message);
});

test.each([
  '{"simulation":"a","time":0,"x":1}\n{"simulation":"a","time":1,"x":2}',
  '{"simulation":"run 3","rows":[{"time":0,"x":1}]}',
  '{"rows":[{"simulation":"gpvar","x":1}]}',
])('readings that mention a simulation are left to the readers: %s', (text) => {
  expect(simulationIn(fileOf('mine.json', text))).toBeUndefined();
});
