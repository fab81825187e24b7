import type { Demo } from '../demo';
import { interpolationDemo, persistenceDemo } from './baselines';

export const sensorDemos: readonly Demo[] = [interpolationDemo, persistenceDemo];
