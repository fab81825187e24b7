// The past trains, and the end of the series is scored.
import { counted, InputError } from '../../data/errors';
import type { Sensors } from '../../data/sensors/sensors';
import { emptyEnd } from '../sensors/shared';
import type { SplitRequest } from '../task';
import type { ForecastSplit, Histories } from './types';

export const LONGEST_HORIZON = 96;
const USUAL_HORIZON = 12;
const FEWEST_STEPS = 4;

/** The empty rows at the end set the horizon. */
export function splitInTime(data: Sensors, { split }: Pick<SplitRequest, 'split'>): ForecastSplit {
  const { file, times } = data.layout;
  const asked = emptyEnd(data);
  const known = data.steps - asked;
  if (asked > LONGEST_HORIZON)
    throw new InputError(
      `${file}: its empty rows at the end ask for ${counted(asked, 'step')}, and the limit is ${LONGEST_HORIZON}; delete some`,
    );
  const trained = 'share' in split ? known - Math.round(split.share * known) : split.heldOut[0];
  if (
    trained < FEWEST_STEPS ||
    data.values.subarray(0, trained * data.layout.sites.length).every(Number.isNaN)
  )
    throw new InputError(
      `${file}: too little is left to train on; at least ${FEWEST_STEPS} steps with readings must come before the held-out ones`,
    );
  const horizon = asked || Math.max(1, Math.min(USUAL_HORIZON, Math.floor(known / 20)));
  return {
    trained,
    known,
    horizon,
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
