import { test } from 'vitest';
import { float32 } from '../../../../test/backends';
import { fitOn } from '../../../../test/node-problems';
import { expectClose } from '../../../../test/numeric';
import { fileOf } from '../../../../test/own-files';
import { sensorsFrom, testSpaceTimeMethod } from '../../../../test/sensor-methods';
import { HostRandom } from '../../../engine';

// A straight line misses half a wave, so it need only beat the mean.
testSpaceTimeMethod('interpolation', { brief: {}, most: 1.1 });

const fill = async (text) =>
  fitOn(
    'interpolation',
    { data: await sensorsFrom({ series: fileOf('s.csv', text) }), split: { share: 0 } },
    float32,
  );

test('the line follows uneven times, and the ends are held', async () => {
  const { mean } = await fill('time,a\n0,\n1,2\n1.7,\n4.5,12\n5.1,3\n7.33,4\n9.9,\n');
  expectClose(mean, [2, 2, 4, 12, 3, 4, 4], 1e-12);
});

test('in a random walk, the error bars are those of a Brownian bridge', async () => {
  const random = new HostRandom(1);
  let level = 0;
  const rows = Array.from({ length: 20_000 }, (_, step) => [
    step,
    step > 100 && step < 110 ? '' : (level += random.normal()),
  ]);
  const { sd } = await fill(['time,a', ...rows].join('\n'));
  expectClose(
    sd.subarray(101, 110),
    [1, 2, 3, 4, 5, 6, 7, 8, 9].map((k) => Math.sqrt((k * (10 - k)) / 10)),
    0.04,
  );
});
