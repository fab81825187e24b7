import type { Layer, Picture } from '../../../tasks/pictures';
import type { Updates } from './forecaster';

/** Before and after stand this far to either side of their step. */
const APART = 0.15;

export function adjacencyPicture(values: Float64Array, columns: number): Picture {
  return {
    title: 'Learned adjacency',
    xLabel: 'from site',
    yLabel: 'to site',
    caption: 'Each row sums to 1: how much a site listens to each of the others.',
    frames: [{ matrix: { values, columns, label: 'weight' } }],
  };
}

export function updatePicture({ before, after }: Updates, readings: Float64Array): Picture {
  const { length } = readings;
  const cloud = (label: string, steps: number[][], shift: number, tone: number): Layer => ({
    label,
    style: 'dots',
    tone,
    x: steps.flatMap((particles, step) => particles.map(() => step - length + shift)),
    y: steps.flat(),
  });
  const seen = [...readings.keys()].filter((step) => !Number.isNaN(readings[step]));
  const read: Layer = {
    label: 'reading',
    style: 'dots',
    tone: 'data',
    x: seen.map((step) => step - length),
    y: seen.map((step) => readings[step]),
  };
  return {
    title: 'Particles at each update',
    xLabel: 'steps from the origin',
    yLabel: 'w·x',
    caption: 'What each particle expects at this site, before and after it meets the reading.',
    frames: [{ layers: [cloud('before', before, -APART, 1), cloud('after', after, APART, 0), read] }],
  };
}
