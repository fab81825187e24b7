import { z } from 'zod';
import { networkForecast } from '../../../tasks/network-forecast';
import type { NetworkForecast } from '../../../tasks/network-forecast/types';
import type { Method } from '../../method';
import { rate, width } from '../../network-settings';
import { choice, flag, integer, real } from '../../settings';

const settings = z.strictObject({
  sampler: choice(['sns', 'bes', 'concrete', 'straight-through'], {
    title: 'Sampler',
    main: true,
    description:
      'SNS draws K neighbours for each site, and BES each edge alone. The other two are dense relaxations, to compare with.',
  }),
  neighbours: integer(1, 64, 5, {
    title: 'Neighbours',
    symbol: 'K',
    main: true,
    description: 'The most that SNS gives a site.',
  }),
  dummies: integer(0, 63, 4, {
    title: 'Dummies',
    symbol: 'D',
    main: true,
    description: 'Up to so many of the K may be nobody. At most K − 1 are used.',
  }),
  temperature: real(0.25, 10, 1, {
    title: 'Temperature',
    symbol: 'τ',
    main: true,
    description: 'Lower makes the draws surer.',
  }),
  baseline: flag(true, {
    title: 'Baseline',
    main: true,
    description: 'Judge each drawn graph against the central one, on the same window.',
  }),
  surrogate: flag(true, {
    title: 'Surrogate',
    main: true,
    description: 'Credit each site’s error mainly to its own neighbours.',
  }),
  ablate: flag(false, {
    title: 'Compare the switches',
    description: 'Train with the three other settings of baseline and surrogate too, and overlay the curves.',
  }),
  predictor: choice(['traffic', 'recurrent', 'filter'], {
    title: 'Predictor',
    description:
      'The paper’s network for traffic, its recurrent one for air quality, or the polynomial graph filter of GPVAR.',
  }),
  mode: choice(['joint', 'identification'], {
    title: 'Mode',
    description:
      'Learn the graph with the predictor, or for a frozen one: GPVAR’s true filter, or a network first trained on the given edges.',
  }),
  graph: choice(['learned', 'given', 'random', 'none'], {
    title: 'Graph',
    description: 'Fix the graph, to see what learning it is worth.',
  }),
  scorer: choice(['free', 'low-rank', 'input'], {
    title: 'Edge scores',
    description:
      'One number for each pair, a product of short vectors, or a network of the two sites’ recent readings.',
  }),
  perLayer: flag(false, {
    title: 'A graph for each layer',
    description: 'Draw them independently, which makes the surrogate unbiased.',
  }),
  graphDraws: integer(0, 100, 0, {
    title: 'Graphs in a forecast',
    description: 'Average over so many drawn graphs. At 0 the central graph is used.',
  }),
  history: integer(4, 96, 12, { title: 'History', description: 'The past steps that a forecast reads.' }),
  width: width(24),
  steps: integer(1, 1_000_000, 600, {
    title: 'Steps',
    description: 'Updates, each on one batch of windows.',
  }),
  batch: integer(1, 512, 12, {
    title: 'Batch',
    description: 'Windows in each update. Each draws its own graph.',
  }),
  rate: rate(0.005),
  graphRate: real(1e-5, 0.5, 0.05, {
    title: 'Learning rate of the graph',
    description: 'The step size of Adam for the edge scores.',
  }),
  points: integer(24, 200, 40, {
    title: 'Quadrature points',
    description: 'For the likelihood of an unordered set of neighbours.',
  }),
});

export type GraphLearningSettings = z.infer<typeof settings>;

const PAPER = {
  filter: { batch: 128, steps: 8200, rate: 0.05, history: 4 },
  recurrent: { width: 64, history: 24, batch: 64, steps: 20_000, graphRate: 0.01 },
  traffic: {
    width: 64,
    neighbours: 30,
    dummies: 10,
    temperature: 0.5,
    batch: 64,
    steps: 40_000,
    rate: 0.003,
    graphRate: 0.003,
  },
};

export const sparseGraphLearning: Method<NetworkForecast, GraphLearningSettings> = {
  id: 'sparse-graph-learning',
  task: networkForecast,
  title: 'Sparse graph learning',
  paper: 'Cini, Zambon and Alippi, “Sparse Graph Learning from Spatiotemporal Time Series”, JMLR 2023',
  settings,
  paperPreset: ({ predictor = 'traffic' }) => ({ points: 100, ...PAPER[predictor] }),
  load: () => import('./fit'),
};
