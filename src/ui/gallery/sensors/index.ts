import type { Demo } from '../demo';
import { interpolationDemo, persistenceDemo } from './baselines';
import { graphLearningDemos } from './sparse-graph-learning';

export const sensorDemos: readonly Demo[] = [interpolationDemo, ...graphLearningDemos, persistenceDemo];
