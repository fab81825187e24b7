import type { Method } from '../../../src/methods/method';
import type { Dynamics } from '../../../src/tasks/dynamics/types';
import { atLeast, atMost, fitAndScore, type Experiment, type Figures } from '../experiment';
import { plantSeries, references } from './series';

const PLANTS = ['heater', 'tanks', 'spring'];
const HORIZON = 30;

/** The untuned preset on three plants. A plant's figure is its RMSE over that of the constant forecast. */
export function quickOnPlants(method: Method<Dynamics>): Experiment {
  return {
    protocol: 'Three plants, last 30 rows; `quick`',
    seeds: 3,
    targets: {
      ...Object.fromEntries(PLANTS.map((plant) => [plant, atMost(method.isOnline ? 0.85 : 0.6)])),
      coverage90: atLeast(0.7),
    },
    async run(seed) {
      const figures: Figures = { coverage90: 0 };
      for (const plant of PLANTS) {
        const { metrics } = await fitAndScore(method, await plantSeries(plant, { seed, hidden: HORIZON }), {
          preset: 'quick',
          seed,
        });
        figures[plant] = metrics.rmse / metrics.constantRmse;
        figures.coverage90 += metrics.coverage90 / PLANTS.length;
      }
      return figures;
    },
    async baselines() {
      const figures: Figures = {};
      for (const plant of PLANTS) {
        const { arx, constant } = await references(await plantSeries(plant, { hidden: HORIZON }));
        figures[`arx, ${plant}`] = arx / constant;
      }
      return figures;
    },
  };
}
