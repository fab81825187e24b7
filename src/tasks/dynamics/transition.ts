// The learned transition of a model with one state: drawn, and scored where the true one is known.
import { plants } from '../../data/series/plants';
import { gaussianScores, meanLogDensity } from '../gaussian-scores';
import { bandAround, evenlySpaced, type Layer, type Picture } from '../pictures';
import type { DynamicsData, DynamicsModel } from './types';

const GRID_POINTS = 100;
const MOST_PAIRS = 600;

export async function assessTransition(
  { series, plant = '' }: DynamicsData,
  { transitionAt }: DynamicsModel,
): Promise<{ pictures: Picture[]; metrics: Record<string, number> }> {
  const { name, values } = series.targets[0];
  if (!transitionAt || values.every(Number.isNaN)) return { pictures: [], metrics: {} };
  const truth = plants.get(plant)?.truth;
  const sorted = values.filter(Number.isFinite).toSorted();
  const x = evenlySpaced(...(truth?.range ?? [sorted[0], sorted[sorted.length - 1]]), GRID_POINTS);
  const { mean, sd, processSd } = await transitionAt(x);
  const readings = values.subarray(0, MOST_PAIRS + 1);
  const layers: Layer[] = [
    {
      label: 'pairs of readings',
      x: readings.slice(0, -1),
      y: readings.slice(1),
      style: 'dots',
      tone: 'data',
    },
    {
      label: 'learned, ±2 sd',
      x,
      ...bandAround(
        mean,
        sd.map((one) => Math.hypot(one, processSd)),
      ),
    },
  ];
  const pictures = [
    {
      title: 'Learned transition',
      xLabel: `${name} now`,
      yLabel: `${name} next`,
      frames: [{ layers }],
      isMain: true,
    },
  ];
  if (!truth) return { pictures, metrics: {} };

  layers.push({ label: 'true', x, y: x.map(truth.next), style: 'dashed', tone: 'truth' });
  const points = Array.from(x, (at, i) => ({
    truth: truth.next(at),
    mean: mean[i],
    sd: Math.hypot(sd[i], processSd),
  }));
  return {
    pictures,
    metrics: {
      transitionMse: gaussianScores(points).rmse ** 2,
      transitionLogDensity: meanLogDensity(points),
    },
  };
}
