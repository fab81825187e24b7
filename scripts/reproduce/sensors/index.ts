import { persistence } from '../../../src/methods/network-forecast/persistence';
import { interpolation } from '../../../src/methods/space-time/interpolation';
import type { Experiment } from '../experiment';
import { flowForecastExperiments } from './flow-forecast';
import { losLoopAsUser } from './los-loop';
import { graphLearningExperiments } from './sparse-graph-learning';
import { stDgmrfExperiments } from './st-dgmrf';
import { stVgpExperiments } from './st-vgp';

export const sensorExperiments: Record<string, Experiment[]> = {
  'st-dgmrf': stDgmrfExperiments,
  'st-vgp': stVgpExperiments,
  interpolation: [losLoopAsUser(interpolation)],
  persistence: [losLoopAsUser(persistence)],
  'flow-forecast': flowForecastExperiments,
  'sparse-graph-learning': graphLearningExperiments,
};
