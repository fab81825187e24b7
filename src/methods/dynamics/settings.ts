// Settings that the methods of this task share.
import type { z } from 'zod';
import type { KernelName } from '../../blocks/gp/kernels';
import { PROTOCOLS } from '../../tasks/dynamics/protocols';
import { choice, flag, integer, real, type NumberSetting } from '../settings';

export const ENVI_PAPER =
  'Lin, Sun, Yin and Thiéry, “Ensemble Kalman filtering meets Gaussian process SSM for non-mean-field and online inference”, 2024';

export const protocol = choice([...PROTOCOLS.keys()] as [string, ...string[]], {
  title: 'Protocol',
  description: 'How to split and score. Holdout hides the end of the series; the others follow a paper.',
});

export const states = (quick: number): NumberSetting =>
  integer(1, 16, quick, {
    title: 'States',
    symbol: 'd',
    main: true,
    description: 'The numbers that describe the system at one time. There is at least one for each target.',
  });

export const inducing = (quick: number): NumberSetting =>
  integer(2, 200, quick, {
    title: 'Inducing points',
    symbol: 'M',
    main: true,
    description: 'More of them follow a rougher transition.',
  });

export const steps = (quick: number): NumberSetting =>
  integer(1, 1_000_000, quick, {
    title: 'Training steps',
    main: true,
    description: 'Gradient steps on the bound.',
  });

export const rate = (quick: number): NumberSetting =>
  real(1e-6, 100, quick, { title: 'Learning rate', description: 'Lower it if training diverges.' });

export const window = (quick: number): NumberSetting =>
  integer(2, 10_000, quick, { title: 'Window', description: 'The rows in one stretch of training.' });

export const kernel: z.ZodType<KernelName> = choice(['se', 'matern52'], {
  title: 'Kernel',
  description: 'Squared exponential, or the rougher Matérn 5/2. Each input has its own length scale.',
});

export const noiseVariance = real(0, 1e30, 0, {
  title: 'Sensor variance',
  symbol: 'R',
  description: 'In the target’s units squared, if you know it. With 0 it is learned.',
});

export const batch = integer(1, 1_000_000, 32, {
  title: 'Windows in a step',
  description: 'If there are more, so many are drawn at random.',
});

export const start = choice(['regression', 'blank'], {
  title: 'Start',
  description: 'From a regression on states that are guessed from past readings, or from a function near 0.',
});

export const residual = flag(false, {
  title: 'Learn the change',
  description: 'The function gives the step from the present state, and not the next state.',
});
