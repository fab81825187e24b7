import { CAR, carFilter } from '../../../src/data/series/moving-plants';
import { plants, simulatePlant } from '../../../src/data/series/plants';
import { HostRandom } from '../../../src/engine';
import { oenvi } from '../../../src/methods/dynamics/oenvi';
import { openStream } from '../../../src/notebook/stream';
import { atLeast, atMost, onMean, type Experiment, type Figures } from '../experiment';
import { quickOnPlants } from './quick';

const STEPS = 1000;

/** As in the paper, squared errors are summed over the four states. */
async function car(seed: number): Promise<Figures> {
  const plant = plants.get('car');
  if (!plant) throw new Error('There is no car');
  const { noiseVariance } = CAR;
  const { text, clean } = simulatePlant(plant, { rows: STEPS, noiseVariance }, new HostRandom(seed, 'plant'));
  using stream = await openStream('oenvi', {
    targets: plant.outputs,
    preset: 'paper',
    settings: { scaling: 'none', noiseVariance },
    seed,
  });
  const exact = carFilter(noiseVariance);
  const squares = [0, 0, 0];
  for (const [t, line] of text.split('\n').slice(1).entries()) {
    const reading = line.split(',').slice(1).map(Number);
    const { state } = await stream.push(
      Object.fromEntries(plant.outputs.map((name, j) => [name, reading[j]])),
    );
    [state.mean, exact(reading), reading].forEach((estimate, k) =>
      estimate.forEach((value, j) => (squares[k] += (value - clean[t][j]) ** 2)),
    );
  }
  const [rmse, kalman, readings] = squares.map((total) => Math.sqrt(total / STEPS));
  return { rmse, kalman, readings, 'rmse/kalman': rmse / kalman };
}

export const oenviExperiments: Experiment[] = [
  {
    protocol: 'Car, 1,000 steps in one pass; `paper` scaling=none, R known',
    seeds: 5,
    targets: {
      rmse: onMean(atMost(0.8, 0.674)),
      kalman: { published: 0.52 },
      readings: { published: 0.997 },
      'rmse/kalman': atLeast(1),
    },
    run: car,
  },
  quickOnPlants(oenvi),
];
