/** `npm test` sees these start to train, and `npm run test:long` trains them to their pictures. */
export const LONG_DEMOS = [
  'chameleon',
  'five-ways',
  'st-vgp',
  'flow-forecast',
  'sparse-graph-learning',
  'airport-graph',
  'subgdiff',
  'geodiff',
];
