// Units for a stream, from its past alone. They follow it closely at first, and later change only if it leaves their range.
import type { Scaling } from '../../blocks/scaling';
import { momentsOf } from '../../data/statistics';

/** How many recent samples are kept to judge the units by, and to learn from again when they change. */
export const SAMPLES_KEPT = 256;
export const FEWEST_SAMPLES = 4;
const SAMPLES_BETWEEN_CHECKS = 16;
/** This share at each end is pulled in, so that an outlier does not set the units. */
const TRIMMED = 0.02;
const TOLERANCE = { early: { ratio: 1.5, shift: 0.7 }, late: { ratio: 3, shift: 3 } };

/** A column that has not varied yet has the scale 0. */
function scalingOf(values: readonly number[]): Scaling {
  const sorted = Float64Array.from(values.filter(Number.isFinite)).toSorted();
  const cut = Math.floor(TRIMMED * sorted.length);
  const [low, high] = [sorted[cut], sorted[sorted.length - 1 - cut]];
  const { mean, sd } = momentsOf(
    low < high ? sorted.map((value) => Math.min(Math.max(value, low), high)) : sorted,
  );
  return sorted.length > 0 ? { centre: mean, scale: sd } : { centre: 0, scale: 0 };
}

/** With the scale 1 in place of 0. */
export function usable({ centre, scale }: Scaling): Scaling {
  return { centre, scale: scale || 1 };
}

/** New units for every column, if those of any no longer fit. `count` samples have come, of which `recent` are the last. */
export function revisedScalings(
  present: readonly Scaling[] | undefined,
  recent: readonly (readonly number[])[],
  count: number,
): Scaling[] | undefined {
  const isEarly = count <= SAMPLES_KEPT;
  if (count < FEWEST_SAMPLES || (!isEarly && count % SAMPLES_BETWEEN_CHECKS !== 0)) return undefined;
  const found = recent[0].map((_, j) => scalingOf(recent.map((row) => row[j])));
  if (!present) return found;
  const { ratio, shift } = isEarly ? TOLERANCE.early : TOLERANCE.late;
  const isRead = (j: number): boolean => recent.some((row) => Number.isFinite(row[j]));
  const misfits = found.map(
    ({ centre, scale }, j) =>
      isRead(j) &&
      (scale > ratio * present[j].scale ||
        (isEarly && ratio * scale < present[j].scale) ||
        Math.abs(centre - present[j].centre) > shift * present[j].scale),
  );
  if (!misfits.includes(true)) return undefined;
  if (isEarly) return found;
  // Covering both the old range and the new makes the units grow geometrically, so changes become ever rarer.
  return present.map((old, j) =>
    misfits[j]
      ? {
          centre: (old.centre + found[j].centre) / 2,
          scale: Math.hypot(Math.max(old.scale, found[j].scale), (found[j].centre - old.centre) / 2),
        }
      : old,
  );
}
