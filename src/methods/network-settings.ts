// Settings that most methods with a neural network have.
import { integer, real, type NumberSetting } from './settings';

export const width = (quick: number): NumberSetting =>
  integer(1, 512, quick, {
    title: 'Hidden units',
    main: true,
    description: 'The width of each hidden layer.',
  });

export const epochs = (quick: number): NumberSetting =>
  integer(1, 100_000, quick, {
    title: 'Epochs',
    main: true,
    description: 'Passes over the whole graph, at most.',
  });

export const dropoutShare = (quick: number): NumberSetting =>
  real(0, 0.95, quick, {
    title: 'Dropout',
    description: 'The share of each layer’s inputs that training leaves out.',
  });

export const rate = (quick: number): NumberSetting =>
  real(1e-5, 0.5, quick, { title: 'Learning rate', description: 'The step size of Adam.' });

export const decay = (quick: number): NumberSetting =>
  real(0, 1, quick, { title: 'Weight decay', symbol: 'λ', description: 'The L2 penalty on the weights.' });
