// Chooses the components for a series.
import { standardScaling } from '../../../blocks/scaling';
import { InputError } from '../../../data/errors';
import { momentsOf } from '../../../data/statistics';
import type { DynamicsProblem } from '../../../tasks/dynamics/types';
import type { StructuralSettings } from '.';
import {
  autoregression,
  cycle,
  dummySeason,
  regressor,
  trend,
  trigonometricSeason,
  type Component,
} from './components';

const LONGEST_AUTO_DUMMY = 13;
const LONGEST_DETECTED_PERIOD = 400;
const MOST_COVARIANCE_ENTRIES = 3e7;

function differences(y: Float64Array, lag = 1): Float64Array {
  return y.subarray(lag).map((value, t) => value - y[t]);
}

/** Only to look for a period in. Steps far beyond the number of rows could hold next to nothing. */
function atNearestSteps(y: Float64Array, times: Float64Array): Float64Array {
  const grid = new Float64Array(Math.min(Math.round(times[times.length - 1]) + 1, 4 * y.length)).fill(NaN);
  times.forEach((time, row) => (grid[Math.round(time)] = y[row]));
  return grid;
}

/**
 * The shortest lag at which the series clearly repeats: once a straight line is taken out, values that far
 * apart differ much less than values at some shorter lag do.
 */
export function repeatingPeriod(y: Float64Array): number | undefined {
  const longest = Math.min(LONGEST_DETECTED_PERIOD, Math.floor(momentsOf(y).count / 3));
  const spreads = Array.from({ length: longest + 2 }, (_, lag) => momentsOf(differences(y, lag)).sd ** 2);
  const ratios = spreads.map((spread, lag) =>
    lag < 2 || lag > longest || spread > spreads[lag - 1] || spread > spreads[lag + 1]
      ? 1
      : spread / Math.max(...spreads.slice(1, lag)),
  );
  const best = Math.min(...ratios.filter(Number.isFinite));
  return best < 0.45 ? ratios.findIndex((ratio) => ratio <= 1.3 * best + 0.02) : undefined;
}

function periodsOf({ seasons }: StructuralSettings, calendar: readonly number[], y: Float64Array): number[] {
  if (seasons !== 'auto') return seasons === 'none' ? [] : seasons.split(',').map(Number);
  const seenTwice = calendar.filter((period) => 2 * period <= momentsOf(y).count);
  const detected = seenTwice.length > 0 ? undefined : repeatingPeriod(y);
  return detected ? [detected] : seenTwice;
}

/** For a standardised series with NaN at its gaps. `logVariance` is that of its steps. */
export function design(
  y: Float64Array,
  { controls, calendar, times }: DynamicsProblem,
  settings: StructuralSettings,
): { logVariance: number; components: Component[] } {
  const logVariance = Math.log(Math.max(momentsOf(differences(y)).sd ** 2 || 1e-2, 1e-8));
  const periods = periodsOf(settings, calendar, times ? atNearestSteps(y, times) : y);
  const seasons = periods.map((period) => {
    if (settings.seasonForm === 'dummy' && !Number.isInteger(period))
      throw new InputError(
        `A dummy season needs a whole period, not ${period}. Use seasonForm=trigonometric.`,
      );
    const isDummy =
      settings.seasonForm === 'auto'
        ? !times && Number.isInteger(period) && period <= LONGEST_AUTO_DUMMY
        : settings.seasonForm === 'dummy';
    return isDummy
      ? dummySeason(period, logVariance)
      : trigonometricSeason(period, settings.harmonics, logVariance);
  });
  const usualTrend = times ? 'linear' : 'damped';
  const components = [
    trend(settings.trend === 'auto' ? usualTrend : settings.trend, settings.level, logVariance),
    ...seasons,
    ...(settings.cycle
      ? [cycle(Math.max(3, (periods.length === 0 && repeatingPeriod(y)) || y.length / 8), logVariance)]
      : []),
    ...(settings.autoregression > 0 ? [autoregression(settings.autoregression, logVariance)] : []),
    ...controls.map(({ name, values }) => {
      const { centre, scale } = standardScaling(values);
      return regressor(
        name,
        values.map((value) => (value - centre) / scale || 0),
      );
    }),
  ];
  const stepwise = times && components.find(({ over }) => !over);
  if (stepwise)
    throw new InputError(
      `The times are uneven or repeat, and the ${stepwise.name} as it is set needs even steps. Use trend=linear, seasonForm=trigonometric and autoregression=0 or 1.`,
    );
  const states = components.reduce((total, { size }) => total + size, 0);
  if (y.length * states ** 2 > MOST_COVARIANCE_ENTRIES) {
    throw new InputError(
      `structural would need ${states} states at each of ${y.length} steps, which is too many. Use seasonForm=trigonometric with fewer harmonics, or a shorter series.`,
    );
  }
  return { logVariance, components };
}
