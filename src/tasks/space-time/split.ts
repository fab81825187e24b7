// Which cells are hidden. Sensors fail for a while, and single missing cells would be too easy.
import { neighboursOf } from '../../data/graph';
import type { Sensors } from '../../data/sensors/sensors';
import { range } from '../../data/vectors';
import { HostRandom } from '../../engine';
import { bestFirst } from '../ranking';
import type { SplitRequest } from '../task';
import type { SpaceTimeSplit } from './types';

export const PROTOCOLS = ['usual', 'scattered', 'regional'] as const;
const OUTAGE = { shareOfSteps: 0.06, shortest: 2, longest: 24 };
const REGIONAL = { windows: 10, shareOfSteps: 0.05 };

export function outageLength(steps: number): number {
  return Math.min(OUTAGE.longest, Math.max(OUTAGE.shortest, Math.round(OUTAGE.shareOfSteps * steps)));
}

/** Each site loses random stretches of `length` steps, up to about `share` of its readings, and keeps at least one. */
export function outages(
  values: Float64Array,
  sites: number,
  share: number,
  length: number,
  random: HostRandom,
): Uint8Array {
  const hidden = new Uint8Array(values.length);
  const steps = values.length / sites;
  for (let site = 0; site < sites && share > 0; site++) {
    const knownIn = (from: number, count: number): number[] =>
      range(count)
        .map((k) => (from + k) * sites + site)
        .filter((cell) => !Number.isNaN(values[cell] ?? NaN));
    const known = knownIn(0, steps).length;
    const phase = Math.floor(random.uniform(0, length));
    // Rounding at random keeps the share right on average.
    const wanted = share * known - random.uniform(0, length);
    let count = 0;
    for (const slot of random.shuffled(range(Math.ceil((steps + phase) / length)))) {
      if (count >= wanted) break;
      const cells = knownIn(slot * length - phase, length);
      if (count + cells.length >= known) continue;
      for (const cell of cells) hidden[cell] = 1;
      count += cells.length;
    }
  }
  return hidden;
}

/** The sites in order of their distance from one: in the plane, or else along the graph. */
function sitesAround({ layout: { sites, positions, graph } }: Sensors, centre: number): number[] {
  if (positions) {
    const { x, y } = positions;
    return [...bestFirst(x.map((_, site) => -Math.hypot(x[site] - x[centre], y[site] - y[centre])))];
  }
  const reached = new Set([centre]);
  for (const site of reached) for (const next of graph ? neighboursOf(graph, site) : []) reached.add(next);
  return [...new Set([...reached, ...sites.keys()])];
}

function regional(data: Sensors, random: HostRandom): Uint8Array {
  const {
    steps,
    layout: {
      sites: { length: sites },
    },
  } = data;
  const hidden = new Uint8Array(steps * sites);
  const region = sitesAround(data, Math.floor(random.uniform(0, sites))).slice(0, Math.floor(sites / 2));
  const length = Math.ceil(REGIONAL.shareOfSteps * steps);
  for (let outage = 0; outage < REGIONAL.windows; outage++) {
    const start = Math.floor(random.uniform(0, steps - length + 1));
    for (let step = start; step < start + length; step++)
      for (const site of region) hidden[step * sites + site] = 1;
  }
  return hidden;
}

/** A catalog set's `heldOut` lists cells. */
export function splitCells(data: Sensors, { split, seed, protocol }: SplitRequest): SpaceTimeSplit {
  const { values, steps, layout } = data;
  const random = new HostRandom(seed, 'outages');
  if (protocol === 'regional')
    return {
      heldOut: regional(data, random),
      protocol: 'regional: half of the sites, all near each other, fail together ten times',
      warnings: [],
    };
  if ('heldOut' in split) {
    const heldOut = new Uint8Array(values.length);
    for (const cell of split.heldOut) heldOut[cell] = 1;
    return { heldOut, warnings: [] };
  }
  const length = protocol === 'scattered' ? 1 : outageLength(steps);
  const words =
    length === 1
      ? 'scattered: single cells are hidden'
      : `usual: outages of ${length} steps are hidden at each site`;
  return {
    heldOut: outages(values, layout.sites.length, split.share, length, random),
    protocol: split.share > 0 ? words : undefined,
    warnings: [],
  };
}

export function withoutHidden({ values }: Sensors, { heldOut }: SpaceTimeSplit): Float64Array {
  return values.map((value, cell) => (heldOut[cell] ? NaN : value));
}
