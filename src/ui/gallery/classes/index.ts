import type { Demo } from '../demo';
import { baselineDemos } from './baselines';
import { bgcnDemos } from './bgcn';
import { dpmSncDemos } from './dpm-snc';
import { gdcDemos } from './gdc';
import { nmmDemos } from './nmm';
import { rediscDemos } from './redisc';

export const classDemos: readonly Demo[] = [
  ...dpmSncDemos,
  ...rediscDemos,
  ...nmmDemos,
  ...gdcDemos,
  ...bgcnDemos,
  ...baselineDemos,
];
