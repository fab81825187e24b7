import { expect, test } from 'vitest';
import { catalogData } from '../../../../scripts/reproduce/catalog-data';
import { float32 } from '../../../../test/backends';
import { fitOn, hasPaperData } from '../../../../test/node-problems';
import { expectClose } from '../../../../test/numeric';
import { fileOf } from '../../../../test/own-files';
import { sensorsFrom, testForecastMethod } from '../../../../test/sensor-methods';
import { networkForecast } from '../../../tasks/network-forecast';

testForecastMethod('persistence', { brief: {}, most: 0.9 });

test('every empty cell gets the last reading before its stretch, in the order of the file', async () => {
  const series = fileOf('s.csv', 'time,a,b\n7,,\n6,,\n5,6,\n4,5,50\n3,,40\n2,3,30\n1,2,20\n0,1,10\n');
  const { predictions } = await fitOn(
    'persistence',
    { data: await sensorsFrom({ series }), split: { share: 0 } },
    float32,
  );
  expect(predictions.rows.map((row) => row.slice(0, 3).join(' '))).toEqual([
    '7 a 6',
    '7 b 50',
    '6 a 6',
    '6 b 50',
    '5 b 40',
    '3 a 2',
  ]);
});

test.runIf(hasPaperData)('on Los-loop it has the known errors at 15, 30, 45 and 60 minutes', async () => {
  const { byHorizon } = await fitOn('persistence', catalogData(networkForecast, 'los-loop'), float32);
  expectClose(
    [2, 5, 8, 11].map((h) => byHorizon[h].mae),
    [3.55, 4.35, 5.04, 5.73],
    0.02,
  );
});
