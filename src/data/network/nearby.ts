// A graph over points in the plane.
import { Delaunay } from 'd3-delaunay';
import Flatbush from 'flatbush';
import type { EdgeList } from '../graph';
import type { Sheet } from '../table/sheet';
import type { Positions } from './positions';

type Pairs = [source: number[], target: number[]];

/** Each point is joined to its `count` nearest, and to any that tie with the last of them. */
function nearestPairs({ x, y }: Positions, count: number): Pairs {
  const index = new Flatbush(x.length);
  x.forEach((_, i) => index.add(x[i], y[i]));
  index.finish();
  const pairs: Pairs = [[], []];
  x.forEach((_, i) => {
    const distance = (j: number): number => Math.hypot(x[j] - x[i], y[j] - y[i]);
    const near = index.neighbors(x[i], y[i], 2 * count + 8, Infinity, (j) => j !== i);
    const reach = near.length > count ? distance(near[count - 1]) * (1 + 1e-9) : Infinity;
    for (const j of near.filter((other) => distance(other) <= reach)) {
      pairs[0].push(i);
      pairs[1].push(j);
    }
  });
  return pairs;
}

/** A triangulation drops a point that repeats another. Here it is joined to that twin and to the twin's neighbours. */
function delaunayPairs({ x, y }: Positions): Pairs {
  const firstAt = new Map<string, number>();
  const sites: number[] = [];
  const siteOf = Array.from(x, (_, i) => {
    const key = `${x[i]} ${y[i]}`;
    if (!firstAt.has(key)) firstAt.set(key, sites.push(i) - 1);
    return firstAt.get(key) ?? 0;
  });
  // The triangulator's tolerances are absolute.
  const scale = 1000 / (x.reduce((most, _, i) => Math.max(most, Math.abs(x[i]), Math.abs(y[i])), 0) || 1);
  const triangulation = Delaunay.from(
    sites,
    (i) => scale * x[i],
    (i) => scale * y[i],
  );
  const pairs: Pairs = [[], []];
  siteOf.forEach((site, i) => {
    const around = [...triangulation.neighbors(site)].filter((other) => other >= 0);
    const closest = around.length === 0 ? [triangulation.find(scale * x[i], scale * y[i])] : [];
    for (const other of [site, ...around, ...closest]) {
      if (sites[other] === i || sites[other] === undefined) continue;
      pairs[0].push(i);
      pairs[1].push(sites[other]);
    }
  });
  return pairs;
}

/** Joins them as the user's correction says, and notes how in the log. `noun` is what a point is. */
export function nearbyPairs(positions: Positions, { reading, log }: Sheet, noun: string): EdgeList {
  const count = Number(reading.neighbours);
  const [source, target] = count > 0 ? nearestPairs(positions, count) : delaunayPairs(positions);
  log.guesses.neighbours = 'delaunay';
  log.notes.push(
    count > 0
      ? `Each ${noun} is joined to its ${count} nearest.`
      : `The ${noun}s are joined by their Delaunay triangulation.`,
  );
  return { source, target };
}
