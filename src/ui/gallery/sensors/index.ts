import type { Demo } from '../demo';
import { interpolationDemo, persistenceDemo } from './baselines';
import { flowForecastDemo } from './flow-forecast';
import { graphLearningDemos } from './sparse-graph-learning';
import { stDgmrfDemos } from './st-dgmrf';
import { stVgpDemos } from './st-vgp';

export const sensorDemos: readonly Demo[] = [
  ...stDgmrfDemos,
  ...stVgpDemos,
  interpolationDemo,
  flowForecastDemo,
  ...graphLearningDemos,
  persistenceDemo,
];
