import type { Experiment } from '../experiment';
import { linkBaselineExperiments } from './baselines';
import { bvgaeExperiments } from './bvgae';

export const linkExperiments: Record<string, Experiment[]> = {
  ...linkBaselineExperiments,
  bvgae: bvgaeExperiments,
import { sigVaeExperiments } from './sig-vae';

export const linkExperiments: Record<string, Experiment[]> = {
  ...linkBaselineExperiments,
  'sig-vae': sigVaeExperiments,
};
