import type { Demo } from '../demo';
import { baselineDemos } from './baselines';
import { rediscDemos } from './redisc';

export const classDemos: readonly Demo[] = [...rediscDemos, ...baselineDemos];
