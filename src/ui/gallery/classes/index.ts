import type { Demo } from '../demo';
import { baselineDemos } from './baselines';
import { bgcnDemos } from './bgcn';
import { rediscDemos } from './redisc';

export const classDemos: readonly Demo[] = [...rediscDemos, ...bgcnDemos, ...baselineDemos];
