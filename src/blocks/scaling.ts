import { counted, quote } from '../data/errors';
import type { Column } from '../data/table/numbers';
import { momentsOf } from '../data/statistics';

/** user's value = centre + scale · model's value. It is applied in float64, so a large offset is harmless. */
export interface Scaling {
  centre: number;
  scale: number;
}

export const NO_SCALING: Scaling = { centre: 0, scale: 1 };

/** To mean 0 and standard deviation 1. Constant data is scaled by 1. */
export function standardScaling(values: Float64Array): Scaling {
  const { mean, sd } = momentsOf(values);
  return { centre: mean, scale: sd || 1 };
}

/** Gaps become zeros and a 0/1 mask, because a GPU cannot be trusted with NaN. */
export function toModelUnits(
  values: Float64Array,
  { centre, scale }: Scaling,
): { y: Float64Array; mask: Float64Array } {
  return {
    y: values.map((value) => (Number.isNaN(value) ? 0 : (value - centre) / scale)),
    mask: values.map((value) => Number(!Number.isNaN(value))),
  };
}

export function toUserUnits(values: Float64Array, { centre, scale }: Scaling): Float64Array {
  return values.map((value) => centre + scale * value);
}

export interface DesignMatrix {
  /** Row-major, with a row for each entry of the columns. */
  values: Float64Array;
  width: number;
  warnings: string[];
}

/** Leaves out constant columns, and fills a gap with its column's mean. */
export function designMatrix(columns: readonly Column[], standardise: boolean): DesignMatrix {
  const warnings: string[] = [];
  const kept = columns.flatMap(({ name, values }) => {
    const { mean, sd, count } = momentsOf(values);
    if (sd === 0) {
      warnings.push(`The feature ${quote(name)} is constant, so it is not used.`);
      return [];
    }
    if (count < values.length)
      warnings.push(
        `The feature ${quote(name)} has ${counted(values.length - count, 'gap')}, filled with its mean.`,
      );
    const filled = values.map((value) => (Number.isNaN(value) ? mean : value));
    return [standardise ? filled.map((value) => (value - mean) / sd) : filled];
  });
  const width = kept.length;
  const values = Float64Array.from(
    { length: width * (kept[0]?.length ?? 0) },
    (_, i) => kept[i % width][Math.floor(i / width)],
  );
  return { values, width, warnings };
}
