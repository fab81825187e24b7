// What `svmc` and `svmc-filter` share.
import type { z } from 'zod';
import type { ProposalKind } from '../blocks/state-space/variational-smc';
import { choice, integer, real, type NumberSetting } from './settings';

export const SVMC_PAPER = 'Zhao, Nassar, Jordan, Bugallo and Park, “Streaming variational Monte Carlo”, 2022';

type Numbers = Record<'gradientSteps' | 'gradientParticles' | 'rate' | 'hidden', NumberSetting>;

export function proposalSettings(
  steps: number,
  rate: number,
): Numbers & { proposal: z.ZodType<ProposalKind> } {
  return {
    proposal: choice(['linear', 'affine', 'network', 'bootstrap'], {
      title: 'Proposal',
      main: true,
      description:
        'Linear in the state and the reading; affine in the state alone; a neural network; or the transition itself.',
    }),
    gradientSteps: integer(0, 5000, steps, {
      title: 'Gradient steps',
      symbol: 'K',
      main: true,
      description: 'For each sample.',
    }),
    gradientParticles: integer(1, 1000, 4, {
      title: 'Particles in a gradient',
      symbol: 'L',
      main: true,
      description: 'A few give a clearer gradient than many.',
    }),
    rate: real(0, 10, rate, { title: 'Learning rate', main: true, description: 'Of Adam.' }),
    hidden: integer(1, 1000, 32, { title: 'Hidden units', description: 'In a neural network.' }),
  };
}
