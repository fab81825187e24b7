import type { Demo } from '../demo';
import { baselineDemos } from './baselines';
import { bgcnDemos } from './bgcn';
import { dpmSncDemos } from './dpm-snc';
import { rediscDemos } from './redisc';

export const classDemos: readonly Demo[] = [...dpmSncDemos, ...rediscDemos, ...bgcnDemos, ...baselineDemos];
