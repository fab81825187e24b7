import { z } from 'zod';
import { spaceTime } from '../../../tasks/space-time';
import type { SpaceTime } from '../../../tasks/space-time/types';
import type { Method } from '../../method';
import { rate } from '../../network-settings';
import { choice, flag, integer, real } from '../../settings';
import { protocol } from '../settings';

const settings = z.strictObject({
  likelihood: choice(['gaussian', 'poisson'], {
    title: 'Likelihood',
    main: true,
    description: 'Gaussian for measurements, and Poisson for counts.',
  }),
  inducing: integer(0, 256, 0, {
    title: 'Inducing points',
    symbol: 'M',
    main: true,
    description:
      'With fewer than there are sites, their places are learned. At 0 the sites themselves are used, or 24 points if there are over 64 sites.',
  }),
  siteRate: real(0.01, 1, 0.5, {
    title: 'Natural-gradient step',
    symbol: 'β',
    main: true,
    description: 'For counts. Gaussian readings take the step 1, which is exact.',
  }),
  meanField: flag(false, {
    title: 'Mean field',
    main: true,
    description: 'Keep no covariance between the inducing points. It needs less memory, and is less exact.',
  }),
  scan: choice(['sequential', 'parallel'], {
    title: 'Scan',
    main: true,
    description:
      'Filter step by step, or as an associative scan: the same answer from more work in fewer rounds.',
  }),
  ownPart: flag(true, {
    title: 'A part of its own at each site',
    description:
      'Lets sensors differ however close they stand. Only where the sites are the inducing points.',
  }),
  likeness: flag(true, {
    title: 'Trust sites that move together',
    description:
      'Weighs the kernel in space by how the sites’ readings correlate. Only where the sites are the inducing points.',
  }),
  timeKernel: choice(['two-scale', 'matern'], {
    title: 'Kernel in time',
    description: 'A slow and a fast scale with a learned roughness, or the paper’s smooth Matérn-3/2.',
  }),
  centring: choice(['site', 'shared'], {
    title: 'Level and scale',
    description: 'Take them from each site’s own readings, or from all together.',
  }),
  learnPlaces: flag(true, {
    title: 'Move the inducing points',
    description: 'Otherwise they stay at the k-means centres of the sites.',
  }),
  patch: integer(0, 256, 10, {
    title: 'Sites in a patch',
    description:
      'Where the sites are the inducing points, train on independent patches of so many neighbours, or at 0 on all together. Predictions use all together.',
  }),
  span: integer(0, 1_000_000, 240, {
    title: 'Time steps to train on',
    description: 'A longer series is trained on four stretches of this total length. At 0 all of it is used.',
  }),
  steps: integer(1, 100_000, 60, { title: 'Steps', description: 'Updates of the sites and the parameters.' }),
  rate: rate(0.1),
  protocol,
});

export type StVgpSettings = z.infer<typeof settings>;

export const stVgp: Method<SpaceTime, StVgpSettings> = {
  id: 'st-vgp',
  task: spaceTime,
  title: 'Spatio-temporal variational GP',
  paper:
    'Hamelijnck, Wilkinson, Loppi, Solin and Damoulas, “Spatio-Temporal Variational Gaussian Processes”, NeurIPS 2021',
  settings,
  paperPreset: () => ({
    inducing: 30,
    siteRate: 0.1,
    ownPart: false,
    likeness: false,
    timeKernel: 'matern',
    centring: 'shared',
    patch: 0,
    span: 0,
    steps: 500,
    rate: 0.01,
  }),
  load: () => import('./fit'),
};
