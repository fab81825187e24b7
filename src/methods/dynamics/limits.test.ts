import { expect, test } from 'vitest';
import { plantSeries } from '../../../scripts/reproduce/dynamics/series';
import { float32 } from '../../../test/backends';
import { openRun } from '../../../test/node-problems';
import { assertFits } from '../../engine/backend';

const cramped = {
  ...float32,
  load(plan) {
    assertFits(plan, 2 ** 20, '');
    return float32.load(plan);
  },
};

test.each(['envi', 'tgpssm', 'ffvd', 'laplace-gpssm'])(
  '%s refuses a step too large for the back end before it searches for a start',
  async (id) => {
    using run = await openRun(id, plantSeries('heater', { rows: 80 }), cramped, {
      settings: { inducing: 200 },
    });
    await expect(run.train().next()).rejects.toThrow(/This run needs \d+ MiB, and wasm offers 1 MiB/);
  },
);

test('ffvd limits the particles of a sampler that it only compares with', async () => {
  const settings = { compare: true, states: 16, particles: 2000 };
  await expect(openRun('ffvd', plantSeries('heater', { rows: 1000 }), float32, { settings })).rejects.toThrow(
    'has room for particles up to 1250, not 2000',
  );
});
