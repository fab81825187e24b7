import type { Demo } from '../demo';
import { interpolationDemo, persistenceDemo } from './baselines';
import { flowForecastDemo } from './flow-forecast';
import { graphLearningDemos } from './sparse-graph-learning';
import { stDgmrfDemos } from './st-dgmrf';

export const sensorDemos: readonly Demo[] = [
  ...stDgmrfDemos,
import { stVgpDemos } from './st-vgp';

export const sensorDemos: readonly Demo[] = [
  ...stVgpDemos,
  interpolationDemo,
  interpolationDemo,
  flowForecastDemo,
  ...graphLearningDemos,
  persistenceDemo,
];
