import { choice } from '../settings';

export const scaling = choice(['past', 'none'], {
  title: 'Scaling',
  description: 'Standardise by the samples so far, or take the values as they come.',
});
