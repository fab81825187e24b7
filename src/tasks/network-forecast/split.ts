// The past trains, and the end of the series is scored.
import { counted, InputError, misfit } from '../../data/errors';
import { emptyEnd } from '../sensors/shared';
import type { SplitRequest } from '../task';
import type { ForecastData, ForecastSplit, Histories } from './types';

export const LONGEST_HORIZON = 96;
const USUAL_HORIZON = 12;
const FEWEST_STEPS = 4;

/** The empty rows at the end set the horizon. */
export function horizonOf(data: ForecastData): number {
  const asked = emptyEnd(data);
  if (data.horizon === undefined)
    return asked || Math.max(1, Math.min(USUAL_HORIZON, Math.floor(data.steps / 20)));
  if (asked <= data.horizon) return data.horizon;
  throw misfit(
    data.layout.file,
    `It was trained to forecast ${counted(data.horizon, 'step')}, and the empty rows at the end ask for ${asked}.`,
  );
}

export function splitInTime(data: ForecastData, { split }: Pick<SplitRequest, 'split'>): ForecastSplit {
  const { file, times } = data.layout;
  const asked = emptyEnd(data);
  const known = data.steps - asked;
  if (asked > LONGEST_HORIZON)
    throw new InputError(
      `${file}: its empty rows at the end ask for ${counted(asked, 'step')}, and the limit is ${LONGEST_HORIZON}; delete some`,
    );
  const trained = 'share' in split ? known - Math.round(split.share * known) : split.heldOut[0];
  const fewest = data.horizon === undefined ? FEWEST_STEPS : 1;
  if (trained < fewest || data.values.subarray(0, trained * data.layout.sites.length).every(Number.isNaN))
    throw new InputError(
      `${file}: too little is left to train on; at least ${counted(fewest, 'step')} with readings must come before the held-out ones`,
    );
  return {
    trained,
    known,
    horizon: horizonOf(data),
    warnings: times ? [`${file}: the times are uneven, and each row is taken as one step.`] : [],
  };
}

/** The `length` steps before each origin, from [steps, sites]. */
export function historiesOf(
  readings: Float64Array,
  sites: number,
  origins: readonly number[],
  length: number,
): Histories {
  const values = new Float64Array(origins.length * length * sites).fill(NaN);
  origins.forEach((origin, i) => {
    const past = readings.subarray(Math.max(0, origin - length) * sites, origin * sites);
    values.set(past, (i + 1) * length * sites - past.length);
  });
  return { origins, values };
}
