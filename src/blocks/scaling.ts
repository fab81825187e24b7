import { counted, Misfit, quote } from '../data/errors';
import { plainName } from '../data/table/header';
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

/** How a column enters a model: a gap takes the value `fill`, and then it is scaled. */
export type FeatureScaling = Scaling & { name: string; fill: number };

/** Leaves out constant columns, and fills a gap with its column's mean. */
export function featureScalings(
  columns: readonly Column[],
  standardise: boolean,
  warn: (message: string) => void,
): FeatureScaling[] {
  return columns.flatMap(({ name, values }) => {
    const { mean, sd } = momentsOf(values);
    if (sd > 0) return [{ name, fill: mean, ...(standardise ? { centre: mean, scale: sd } : NO_SCALING) }];
    warn(`The feature ${quote(name)} is constant, so it is not used.`);
    return [];
  });
}

/** Row-major, with a column for each scaling. */
export function designMatrix(
  columns: readonly Column[],
  scalings: readonly FeatureScaling[],
  warn: (message: string) => void,
): Float64Array {
  const unused = [...columns];
  const kept = scalings.map(({ name, fill, centre, scale }) => {
    const exact = unused.findIndex((column) => column.name === name);
    const place =
      exact >= 0 ? exact : unused.findIndex((column) => plainName(column.name) === plainName(name));
    if (place < 0) throw new Misfit(`It needs a column of numbers called ${quote(name)}.`);
    const [{ values }] = unused.splice(place, 1);
    const gaps = values.length - momentsOf(values).count;
    if (gaps > 0) warn(`The feature ${quote(name)} has ${counted(gaps, 'gap')}, filled with its mean.`);
    return values.map((value) => ((Number.isNaN(value) ? fill : value) - centre) / scale);
  });
  const width = kept.length;
  return Float64Array.from(
    { length: width * (kept[0]?.length ?? 0) },
    (_, i) => kept[i % width][Math.floor(i / width)],
  );
}
