import { plantSeries } from '../scripts/reproduce/dynamics/series';
import type { Settings } from '../src/methods/method';
import { growsLinearly } from './growth';

/** A few steps, each over the whole series where the method allows that. */
const BRIEF: Record<string, Settings> = {
  envi: { steps: 40, batch: 1_000_000 },
  tgpssm: { steps: 20, pretraining: 10, batch: 1_000_000 },
  ffvd: { steps: 20 },
  // One window spans the series, so the banded algebra does too.
  'laplace-gpssm': { steps: 5, draws: 2, window: 10_000 },
  'mr-gpssm': { steps: 40, cycles: 1, resolutions: '4,1' },
};

export function dynamicsScaling(): Promise<boolean> {
  return growsLinearly('Learning dynamics', [400, 3200], BRIEF, (rows) =>
    plantSeries('heater', { rows, hidden: 30 }),
  );
}
