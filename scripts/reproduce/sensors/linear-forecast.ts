// What a simple forecaster attains on the excerpts of Los-loop, to judge a miss by.
import { leastSquares } from '../../../src/blocks/least-squares';
import { momentsOf } from '../../../src/data/statistics';
import { dot, range } from '../../../src/data/vectors';
import { evaluate, matmul, tensor, wasmBackend } from '../../../src/engine';
import { siteMoments } from '../../../src/tasks/sensors/site-moments';
import type { Figures } from '../experiment';
import { losLoopExcerpt } from './los-loop';

const [LAGS, HORIZON, STRIDE] = [6, 12, 6];
const OTHER_SEEDS = { first: 100, count: 100 };

const squareSum = (values: Float64Array): number => dot(values, values);

/** One least-squares map for all sites, from a site's last departures from its mean to its next ones. */
async function linearRatio(seed: number): Promise<number> {
  const { sites, truth, shown } = await losLoopExcerpt('network-forecast', seed);
  const [width, own] = [sites.length, siteMoments(shown, sites.length)];
  const departures = truth.map((value, cell) => value - own[cell % width].mean);
  const last = truth.length / width - HORIZON;
  const origins = range(Math.floor((last - HORIZON - LAGS) / STRIDE)).map((k) => last - HORIZON - k * STRIDE);
  const [past, future, recent] = [
    { from: origins.map((origin) => origin - LAGS), length: LAGS },
    { from: origins, length: HORIZON },
    { from: [last - LAGS], length: LAGS },
  ].map(({ from, length }) =>
    tensor(
      range(length).flatMap((k) =>
        from.flatMap((step) => range(width).map((site) => departures[(step + k) * width + site])),
      ),
      [length, from.length * width],
    ),
  );
  const forecast = await evaluate(wasmBackend('float64'), matmul(leastSquares(past, future, 1), recent));
  const asked = departures.subarray(last * width);
  return Math.sqrt(squareSum(asked.map((value, cell) => value - forecast[cell])) / squareSum(asked));
}

export async function linearForecastFigures(): Promise<Figures> {
  const ratios: number[] = [];
  for (const seed of [...range(5), ...range(OTHER_SEEDS.count).map((k) => OTHER_SEEDS.first + k)])
    ratios.push(await linearRatio(seed));
  const [same, others] = [ratios.slice(0, 5), ratios.slice(5)];
  return {
    'linear ratio': momentsOf(same).mean,
    'linear worst ratio': Math.max(...same),
    'linear share under 0.85 on 100 other excerpts': momentsOf(others.map((ratio) => Number(ratio <= 0.85)))
      .mean,
  };
}
