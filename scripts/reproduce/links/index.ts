import type { Experiment } from '../experiment';
import { linkBaselineExperiments } from './baselines';
import { bvgaeExperiments } from './bvgae';
import { gcgpExperiments } from './gcgp';
import { sigVaeExperiments } from './sig-vae';

export const linkExperiments: Record<string, Experiment[]> = {
  ...linkBaselineExperiments,
  bvgae: bvgaeExperiments,
  'sig-vae': sigVaeExperiments,
  gcgp: gcgpExperiments,
};
