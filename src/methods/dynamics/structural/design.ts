// Chooses the components for a series.
import { standardScaling, type Scaling } from '../../../blocks/scaling';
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

/** What the training data decides about the components. */
export interface Design {
  /** Of the series' steps. */
  logVariance: number;
  periods: number[];
  /** Where the cycle's period starts, if there is one. */
  cyclePeriod?: number;
  isEven: boolean;
  ofControls: Scaling[];
}

/** For a standardised series with NaN at its gaps. */
export function designFor(
  y: Float64Array,
  { controls, calendar, times }: DynamicsProblem,
  settings: StructuralSettings,
): Design {
  const periods = periodsOf(settings, calendar, times ? atNearestSteps(y, times) : y);
  return {
    logVariance: Math.log(Math.max(momentsOf(differences(y)).sd ** 2 || 1e-2, 1e-8)),
    periods,
    ...(settings.cycle && {
      cyclePeriod: Math.max(3, (periods.length === 0 && repeatingPeriod(y)) || y.length / 8),
    }),
    isEven: !times,
    ofControls: controls.map(({ values }) => standardScaling(values)),
  };
}

export function componentsOf(
  { logVariance, periods, cyclePeriod, isEven, ofControls }: Design,
  { targets, controls, times }: DynamicsProblem,
  settings: StructuralSettings,
): Component[] {
  const seasons = periods.map((period) => {
    if (settings.seasonForm === 'dummy' && !Number.isInteger(period))
      throw new InputError(
        `A dummy season needs a whole period, not ${period}. Use seasonForm=trigonometric.`,
      );
    const isDummy =
      settings.seasonForm === 'auto'
        ? isEven && Number.isInteger(period) && period <= LONGEST_AUTO_DUMMY
        : settings.seasonForm === 'dummy';
    return isDummy
      ? dummySeason(period, logVariance)
      : trigonometricSeason(period, settings.harmonics, logVariance);
  });
  const usualTrend = isEven ? 'damped' : 'linear';
  const components = [
    trend(settings.trend === 'auto' ? usualTrend : settings.trend, settings.level, logVariance),
    ...seasons,
    ...(cyclePeriod ? [cycle(cyclePeriod, logVariance)] : []),
    ...(settings.autoregression > 0 ? [autoregression(settings.autoregression, logVariance)] : []),
    ...controls.map(({ name, values }, k) => {
      const { centre, scale } = ofControls[k];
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
  const { length } = targets[0].values;
  if (length * states ** 2 > MOST_COVARIANCE_ENTRIES) {
    throw new InputError(
      `structural would need ${states} states at each of ${length} steps, which is too many. Use seasonForm=trigonometric with fewer harmonics, or a shorter series.`,
    );
  }
  return components;
}
