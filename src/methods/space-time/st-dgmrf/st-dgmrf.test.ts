import { expect, test } from 'vitest';
import { float32 } from '../../../../test/backends';
import { contextOn, fitOn } from '../../../../test/node-problems';
import { expectClose } from '../../../../test/numeric';
import { fileOf } from '../../../../test/own-files';
import { sensorsFrom, testSpaceTimeMethod, waveFiles } from '../../../../test/sensor-methods';
import { advection } from '../../../data/catalog/simulate-advection';
import { momentsOf } from '../../../data/statistics';
import { stDgmrf } from '.';
import { check, fit } from './fit';

testSpaceTimeMethod('st-dgmrf', {
  brief: { steps: 10, temporalLayers: 1, spatialLayers: 1, posteriorSamples: 20 },
  learns: { transition: 'advection-diffusion', order: 2 },
});

const { series, sites } = waveFiles();
const edges = fileOf('edges.csv', 'source,target\na,b\nb,c\na,d\nd,e\n');

async function problemOf(files) {
  const { layout, steps, values } = await sensorsFrom(files);
  return { ...layout, steps, values };
}

test.each([
  [{ series }, {}, /waves.csv: st-dgmrf needs to know which sites are neighbours/],
  [{ series, edges }, { transition: 'neural' }, /needs the sites’ positions/],
  [{ series, sites }, { transition: 'flow' }, /follows the directions of edges/],
  [waveFiles({ steps: 3 }), { order: 3 }, /order=3 needs more than 3 steps/],
])('it refuses what it cannot take (%#)', async (files, chosen, message) => {
  const problem = await problemOf(files);
  expect(() => check(problem, stDgmrf.settings.parse(chosen))).toThrow(message);
});

test('joint draws, from edges alone, have the posterior’s mean and spread', async () => {
  const problem = await problemOf({ series, edges });
  const settings = stDgmrf.settings.parse({
    transition: 'flow',
    steps: 50,
    posteriorSamples: 400,
    standardise: 'none',
  });
  const fitting = fit(problem, settings, contextOn(float32));
  let next = await fitting.next();
  while (!next.done) next = await fitting.next();
  const { model, values } = next.value;
  const { mean, sd } = await model.predict(problem.values, 'full');
  const draws = await model.draw(problem.values, 400);
  const moments = Array.from(mean, (_, cell) => momentsOf(draws.map((draw) => draw[cell])));
  expectClose(
    moments.map((one) => one.mean),
    mean,
    0.1,
  );
  expectClose(
    moments.map((one) => Math.hypot(one.sd, values.noiseSd)),
    sd,
    0.02,
  );
});

test('it learns the wind of a simulation, and beats the model of single frames', async () => {
  const { files, split } = advection({ side: 8, steps: 14, box: { corner: 2, width: 4, first: 5, last: 7 } });
  const loaded = { data: await sensorsFrom(files), split };
  const run = (transition) =>
    fitOn('st-dgmrf', loaded, float32, {
      settings: { transition, temporalLayers: 4, standardise: 'together', steps: 600, posteriorSamples: 20 },
    });
  const [moving, still] = [await run('advection-diffusion'), await run('none')];
  expectClose([moving.values.windX, moving.values.windY], [-1.2, 1.2], 0.2);
  expect(moving.metrics.rmse).toBeLessThan(0.5 * still.metrics.rmse);
  const [stencil, wind] = moving.pictures.map(({ frames }) => frames[0]);
  const { values, columns } = stencil.matrix;
  const middle = values.length >> 1;
  expect(values[middle + 1 + columns]).toBeGreaterThan(0.1);
  const [{ x, y, tips }] = wind.layers;
  expectClose([tips[0][0] - x[0], tips[1][0] - y[0]], [-1.2, 1.2], 0.2);
});
