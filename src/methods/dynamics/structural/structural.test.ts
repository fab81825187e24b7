import { expect, test } from 'vitest';
import { kalmanReference } from '../../../../scripts/reproduce/kalman-data';
import { float64, gpu } from '../../../../test/backends';
import { apply, dot, invert } from '../../../../test/dense';
import { fitOn, hasPaperData } from '../../../../test/node-problems';
import { expectClose, finiteDifferences, randomArray, toTensor } from '../../../../test/numeric';
import { maskedReadings } from '../../../blocks/state-space/linearisation';
import { textFile } from '../../../data/source-file';
import { evaluate, grad, HostRandom, matmul, sum, tensor } from '../../../engine';
import { kalmanFilter, kalmanSmoother } from '../../../kernels';
import { dynamics } from '../../../tasks/dynamics';
import {
  assemble,
  autoregression,
  cycle,
  dummySeason,
  regressor,
  trend,
  trigonometricSeason,
} from './components';
import { repeatingPeriod } from './design';

const random = new HostRandom(3);
const COUNT = 150;
const price = Array.from({ length: COUNT }, () => random.uniform());
const signal = price.map((u, t) => 500 + 0.2 * t + 6 * Math.sin((2 * Math.PI * t) / 7) - 10 * u);
const noisy = signal.map((value) => value + 0.5 * random.normal());

async function loaded(values, share = 0) {
  const lines = values.map((value, t) => `${price[t]},${Number.isNaN(value) ? '' : value}`);
  const files = { series: textFile('s.csv', ['price,sales', ...lines].join('\n')) };
  return {
    data: await dynamics.read({ files, target: ['sales'], controls: ['price'], seed: 0, logs: [] }),
    split: { share },
  };
}

test.each([float64, gpu])(
  'on $name it finds a trend, a season and a regressor, fills gaps and forecasts',
  async (backend) => {
    const gappy = noisy.map((value, t) => (t >= 130 || (t > 40 && t < 50) ? NaN : value));
    const { predictions, estimates } = await fitOn('structural', loaded(gappy), backend, {
      settings: { seasons: '7', steps: 40 },
    });
    expect(predictions.rows.map(([time]) => time)).toEqual(signal.map((_, t) => String(t)));
    const errors = predictions.rows.flatMap(([, , mean], t) =>
      Number.isNaN(gappy[t]) ? [Math.abs(mean - signal[t])] : [],
    );
    expect(Math.max(...errors)).toBeLessThan(1);
    expect(predictions.rows[149][3]).toBeGreaterThan(0.4);
    const [{ mean, components }] = estimates;
    expectClose(
      mean.map((_, t) => components.reduce((total, { values }) => total + values[t], 0)),
      mean,
      1e-6,
    );
  },
);

test('held-out values change no prediction of them', async () => {
  const tail = async (values) =>
    (
      await fitOn('structural', loaded(values, 0.2), float64, { settings: { steps: 10 } })
    ).predictions.rows.slice(120);
  expect(await tail(noisy.map((value, t) => (t >= 120 ? 1e6 : value)))).toEqual(await tail(noisy));
});

test('a constant series is forecast as that constant', async () => {
  const { predictions } = await fitOn(
    'structural',
    loaded(noisy.map((_, t) => (t < 140 ? 7 : NaN))),
    float64,
  );
  expectClose(
    predictions.rows.map(([, , mean]) => mean),
    noisy.map(() => 7),
    1e-6,
  );
});

test('a period is found in a seasonal series, and none in noise or a random walk', () => {
  const shocks = noisy.map((value, t) => value - signal[t]);
  const walk = shocks.map((_, t) => shocks.slice(0, t + 1).reduce((a, b) => a + b));
  expect([noisy, shocks, walk].map((values) => repeatingPeriod(Float64Array.from(values)))).toEqual([
    7,
    undefined,
    undefined,
  ]);
});

test('months that a file skips are gaps on the grid', async () => {
  const files = { series: textFile('s.csv', 'month,y\n2020-11,1\n2020-12,2\n2021-03,3\n2021-04,4\n') };
  expect(await dynamics.read({ files, target: [], controls: [], seed: 0, logs: [] })).toMatchObject({
    places: [0, 1, 4, 5],
    calendar: [12],
    warnings: [],
  });
});

test('uneven and repeated times give the dense Gaussian process', async () => {
  const times = [0, 1e-4, 0.7, 0.7, 3.1, 3.4, 9, 200];
  const y = [0.2, 0.3, -0.4, -0.1, NaN, 1.1, 0.6, NaN];
  const [noise, level, slope, ar, phi, prior] = [0.1, 0.3, 0.02, 0.5, 0.6, 4];
  const free = [...[noise, level, slope, ar].map(Math.log), Math.atanh(phi / 0.999)];
  const parts = [trend('linear', true, 0), autoregression(1, 0)];
  const model = assemble(parts, tensor(free), { level: 0, variance: prior }, 0, Float64Array.from(times));
  const readings = maskedReadings(y.map((value) => Float64Array.of(value)));
  const smoothed = kalmanSmoother(model, readings, kalmanFilter(model, readings));
  const mean = await evaluate(float64, matmul(model.H, smoothed.mean));

  // A random line, Brownian motion, its integral, and an Ornstein–Uhlenbeck process.
  const kernel = (s, t) => {
    const [early, gap] = [Math.min(s, t), Math.abs(s - t)];
    const integrated = early ** 3 / 3 + (gap * early ** 2) / 2;
    return prior * (1 + s * t) + level * early + slope * integrated + (ar / (1 - phi ** 2)) * phi ** gap;
  };
  const seen = [...y.keys()].filter((i) => !Number.isNaN(y[i]));
  const gram = seen.map((i) => seen.map((j) => kernel(times[i], times[j]) + noise * Number(i === j)));
  const weights = apply(
    invert(gram).inverse,
    seen.map((i) => y[i]),
  );
  expectClose(
    mean,
    times.map((time) =>
      dot(
        seen.map((i) => kernel(time, times[i])),
        weights,
      ),
    ),
    1e-7,
  );
});

test('an unsorted, uneven series near 1e9 on epoch times is answered in its own order', async () => {
  const times = price.slice(0, 60).map((u) => Math.round(1.7e12 + 1e5 * u));
  const line = (time) => 1e9 + (time - 1.7e12) / 1000;
  const rows = times.map((time, i) => [time, i % 10 ? line(time) + noisy[i] - signal[i] : '']);
  const files = { series: textFile('s.csv', ['time,y', ...rows].join('\n')) };
  const data = await dynamics.read({ files, target: [], controls: [], seed: 0, logs: [] });
  const { predictions } = await fitOn('structural', { data, split: { share: 0 } }, float64);
  expect(predictions.rows.map(([time]) => time)).toEqual(times.map(String));
  expect(Math.max(...predictions.rows.map(([time, , mean]) => Math.abs(mean - line(time))))).toBeLessThan(1);
});

test('an autoregression starts from its stationary variance', async () => {
  const { P1 } = await evaluate(
    float64,
    assemble([autoregression(2, 0)], tensor([0, 0, Math.atanh(0.6 / 0.999), Math.atanh(-0.3 / 0.999)]), {
      level: 0,
      variance: 1,
    }),
  );
  // The partial autocorrelations divide the variance by 1 − φ² each, and the first is the correlation at lag 1.
  const variance = 1 / ((1 - 0.36) * (1 - 0.09));
  expectClose(P1, [variance, 0.6 * variance, 0.6 * variance, variance], 1e-10);
});

test('every component’s parameters have the gradient of finite differences', async () => {
  const components = [
    trend('damped', true, 0),
    dummySeason(3, 0),
    trigonometricSeason(4, 2, 0),
    cycle(5, 0),
    autoregression(2, 0),
    regressor('u', Float64Array.from(price.slice(0, 12))),
  ];
  const readings = maskedReadings(noisy.slice(0, 12).map((value) => Float64Array.of((value - 495) / 5)));
  const total = ([free]) =>
    sum(kalmanFilter(assemble(components, free, { level: 0, variance: 2 }), readings).logLikelihood);
  const arrays = [randomArray([12], 1)];
  expectClose(
    (await evaluate(float64, grad(total)(arrays.map(toTensor))))[0],
    (await finiteDifferences(total, arrays))[0],
    1e-7,
  );
});

test.skipIf(!hasPaperData)('a trend and a dummy season give the reference for Mauna Loa', async () => {
  const reference = await kalmanReference('co2');
  const readings = maskedReadings(reference.y.map(([value]) => Float64Array.of(value ?? NaN)));
  const model = assemble(
    [trend('linear', true, 0), dummySeason(12, 0)],
    tensor([0.024, 0.05, 4e-6, 1e-5].map(Math.log)),
    { level: 315, variance: 100 },
  );
  const filtered = kalmanFilter(model, readings);
  const [total, mean] = await evaluate(float64, [
    filtered.logLikelihood,
    kalmanSmoother(model, readings, filtered).mean,
  ]);
  expectClose(total, -189.253156, 1e-8);
  expectClose(mean, reference.smoothed_mean.flat(), 1e-7);
});
