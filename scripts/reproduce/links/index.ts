import type { Experiment } from '../experiment';
import { linkBaselineExperiments } from './baselines';
import { bvgaeExperiments } from './bvgae';
import { sigVaeExperiments } from './sig-vae';

export const linkExperiments: Record<string, Experiment[]> = {
  ...linkBaselineExperiments,
  bvgae: bvgaeExperiments,
  'sig-vae': sigVaeExperiments,
import { gcgpExperiments } from './gcgp';

export const linkExperiments: Record<string, Experiment[]> = {
  ...linkBaselineExperiments,
  gcgp: gcgpExperiments,
};
