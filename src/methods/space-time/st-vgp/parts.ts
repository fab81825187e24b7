// The readings as tensors: whole, or cut into patches of sites and stretches of time that are quicker to train on.
import { range } from '../../../data/vectors';
import { full, tensor, type Tensor } from '../../../engine';
import type { SpaceTimeProblem } from '../../../tasks/space-time/types';
import type { Parts } from './bound';
import { hasLikeness, likenessOf } from './likeness';
import { standardised, type Units } from './units';
import type { StVgpSettings } from '.';

const AUTOMATIC = { mostSites: 64, points: 24 };
const STRETCHES = 4;

/** Each patch over each stretch is one part. */
export interface Cut {
  patches: number[][];
  starts: number[];
  length: number;
}

/** M. It equals the number of sites where they are the inducing points. */
export function inducingCount(sites: number, { inducing }: StVgpSettings): number {
  return Math.min(sites, inducing || (sites > AUTOMATIC.mostSites ? AUTOMATIC.points : sites));
}

export function usesLikeness({ sites, values }: SpaceTimeProblem, settings: StVgpSettings): boolean {
  return (
    settings.likeness &&
    inducingCount(sites.length, settings) === sites.length &&
    hasLikeness(values, sites.length)
  );
}

export function uncut({ sites, steps }: SpaceTimeProblem): Cut {
  return { patches: [range(sites.length)], starts: [0], length: steps };
}

/** `count` patches of nearly one size, by splitting across the longer side again and again. */
function patchesOf(sites: number[], points: number[][], count: number): number[][] {
  if (count === 1) return [sites];
  const [width, height] = [0, 1].map((axis) => {
    const along = sites.map((site) => points[site][axis]);
    return Math.max(...along) - Math.min(...along);
  });
  const axis = width >= height ? 0 : 1;
  const sorted = sites.toSorted((a, b) => points[a][axis] - points[b][axis]);
  const half = Math.floor(count / 2);
  const middle = Math.round((sites.length * half) / count);
  return [
    ...patchesOf(sorted.slice(0, middle), points, half),
    ...patchesOf(sorted.slice(middle), points, count - half),
  ];
}

export function trainingCut(problem: SpaceTimeProblem, { points }: Units, settings: StVgpSettings): Cut {
  const { steps, values } = problem;
  const { patch, span } = settings;
  const sites = points.length;
  const cut = uncut(problem);
  if (patch > 0 && inducingCount(sites, settings) === sites)
    cut.patches = patchesOf(range(sites), points, Math.ceil(sites / patch));
  const total = Math.min(steps, span || steps);
  if (total === steps && !usesLikeness(problem, settings)) return cut;

  const length = Math.ceil(total / STRETCHES);
  const read = range(steps).filter(
    (step) => !values.subarray(step * sites, (step + 1) * sites).every(Number.isNaN),
  );
  const starts = range(STRETCHES).map((k) => {
    const middle = read[Math.floor(((k + 0.5) * read.length) / STRETCHES)];
    return Math.max(0, Math.min(steps - length, middle - Math.floor(length / 2)));
  });
  return { ...cut, starts, length };
}

export function withMask(values: Float64Array): Record<'y' | 'mask', Float64Array> {
  return { y: values.map((value) => value || 0), mask: values.map((value) => Number(!Number.isNaN(value))) };
}

/** Each of several stretches takes its likeness from the other steps. With its own, the bound would trust chance correlations. */
function likenessOfParts(
  values: Float64Array,
  { points }: Units,
  { starts, length }: Cut,
  filled: number[][],
): Tensor {
  const tables = starts.map((start) =>
    likenessOf(values, points.length, start, starts.length > 1 ? length : 0),
  );
  return tensor(
    filled.flatMap((patch) => tables.flatMap((table) => patch.flatMap((i) => patch.map((j) => table[i][j])))),
    [filled.length * starts.length, filled[0].length, filled[0].length],
  );
}

/** A smaller patch is filled up with sites that have no readings. */
export function partsOf(
  problem: SpaceTimeProblem,
  units: Units,
  cut: Cut,
  settings: StVgpSettings,
): Parts & { readings: number } {
  const [{ values, times }, { patches, starts, length }] = [problem, cut];
  const width = Math.max(...patches.map((patch) => patch.length));
  const parts = patches.flatMap((patch) => starts.map((start) => ({ patch, start })));
  const scaled = standardised(units, values);
  const shape = [parts.length, length, width];
  const cells = new Float64Array(parts.length * length * width).fill(NaN);
  parts.forEach(({ patch, start }, part) => {
    for (let step = 0; step < length; step++)
      patch.forEach(
        (site, k) =>
          (cells[(part * length + step) * width + k] = scaled[(start + step) * units.sites.length + site]),
      );
  });
  const { y, mask } = withMask(cells);
  const filled = patches.map((patch) => range(width).map((k) => patch[k] ?? patch[0]));
  const members = filled.flatMap((patch) => starts.flatMap(() => patch));
  const gaps =
    times &&
    parts.flatMap(({ start }) =>
      range(length)
        .map((k) => start + k)
        .map((step) => (step > 0 ? times[step] - times[step - 1] : 1)),
    );
  return {
    y: tensor(y, shape),
    mask: tensor(mask, shape),
    logBin: tensor(
      members.map((site) => (units.isCount ? units.sites[site].level : 0)),
      [parts.length, 1, width],
    ),
    positions: tensor(
      members.flatMap((site) => units.points[site]),
      [parts.length, width, 2],
    ),
    likeness: usesLikeness(problem, settings) ? likenessOfParts(values, units, cut, filled) : undefined,
    gaps: gaps ? tensor(gaps, [parts.length, length, 1, 1]) : full([1, 1, 1, 1], 1),
    readings: mask.reduce((a, b) => a + b),
  };
}
