// What grows in each task, from what usual size, and how briefly each method trains meanwhile.
import type { Settings } from '../../src/methods/method';
import { chains, communities, placedWaves, spring, tank, tankRuns, views, waves, type Files } from './files';

export interface Case {
  task: string;
  grows: string;
  usual: number;
  files: (size: number) => Files;
  /** Where it is a setting that grows. */
  settings?: (size: number) => Settings;
  /** Every method of the task, unless some are named. */
  only?: readonly string[];
  /** By method: what in its mathematics grows faster than the input. Its page gives its limit. */
  superlinear?: Record<string, string>;
}

const ALL_PAIRS = 'its search for near nodes compares all pairs';

export const CASES: readonly Case[] = [
  { task: 'filtering', grows: 'rows', usual: 500, files: spring },
  {
    task: 'filtering',
    grows: 'particles',
    usual: 2000,
    files: () => spring(10),
    settings: (particles) => ({ particles }),
    only: ['bootstrap', 'pfpf'],
  },
  { task: 'dynamics', grows: 'rows', usual: 1000, files: tank },
  {
    task: 'dynamics',
    grows: 'recordings',
    usual: 30,
    files: tankRuns,
    only: ['arx', 'mr-gpssm'],
  },
  {
    task: 'node-classification',
    grows: 'nodes',
    usual: 2500,
    superlinear: { 'bgcn-np': ALL_PAIRS },
    files: (nodes) => communities(nodes, true),
  },
  {
    task: 'link-prediction',
    grows: 'nodes',
    usual: 2500,
    superlinear: { bvgae: ALL_PAIRS },
    files: (nodes) => communities(nodes, false),
  },
  { task: 'relations', grows: 'samples', usual: 80, files: (samples) => views(samples, [50, 100]) },
  {
    task: 'relations',
    grows: 'features of one view',
    usual: 100,
    superlinear: { morel: 'it matches the pairs of features within each view' },
    files: (count) => views(80, [50, count]),
  },
  { task: 'space-time', grows: 'rows', usual: 300, files: (rows) => placedWaves(rows, 30) },
  { task: 'space-time', grows: 'sites', usual: 30, files: (sites) => placedWaves(100, sites) },
  { task: 'network-forecast', grows: 'rows', usual: 500, files: (rows) => waves(rows, 30, 3) },
  { task: 'network-forecast', grows: 'sites', usual: 20, files: (sites) => waves(200, sites, 3) },
  { task: 'conformers', grows: 'molecules', usual: 40, files: (count) => chains(count, false) },
  { task: 'molecule-property', grows: 'molecules', usual: 100, files: (count) => chains(count, true) },
];

const FEW_PARTICLES = { particles: 32, flowSteps: 8 };
const BAYESIAN_GCN = { observedEpochs: 10, inferredEpochs: 10, samples: 4 };
const DIFFUSION = { steps: 5, levels: 10, samples: 1 };

/** Fewer steps and draws than `quick` takes, and as many at either size. Every stage of a method still runs. */
export const BRIEF: Record<string, Settings> = {
  enkf: { particles: 100 },
  bootstrap: { particles: 500 },
  edh: FEW_PARTICLES,
  ledh: FEW_PARTICLES,
  pfpf: FEW_PARTICLES,
  'pf-gmm': FEW_PARTICLES,
  'pfpf-gmm': FEW_PARTICLES,
  'smcmc-flow': { ...FEW_PARTICLES, burnIn: 2 },
  'svmc-filter': { particles: 100, gradientSteps: 2 },
  structural: { steps: 10 },
  envi: { steps: 10 },
  tgpssm: { steps: 10, pretraining: 5 },
  ffvd: { steps: 20, samples: 10 },
  'laplace-gpssm': { steps: 5, warmUp: 2, draws: 2 },
  'mr-gpssm': { steps: 10, cycles: 1 },
  oenvi: { particles: 20 },
  svmc: { particles: 16, gradientSteps: 1, inducing: 16 },
  'rf-gp-ssm': { particles: 8, members: 4 },
  'dpm-snc': { steps: 10, pretraining: 10, warmUp: 5, diffusionSteps: 5, votes: 2, draws: 1, buffer: 2 },
  redisc: { updates: 10, pretraining: 10, warm: 5, steps: 5, chains: 2, draws: 1, queue: 2 },
  nmm: { epochs: 10, predictionSweeps: 4 },
  gdc: { epochs: 5, passes: 2, checkPasses: 1 },
  'bgcn-mmsbm': { ...BAYESIAN_GCN, iterations: 10 },
  'bgcn-np': { ...BAYESIAN_GCN, embeddingEpochs: 10, iterations: 50 },
  'bgcn-copy': BAYESIAN_GCN,
  gcn: { epochs: 20 },
  gat: { epochs: 10 },
  graphsage: { epochs: 20 },
  appnp: { epochs: 20 },
  mlp: { epochs: 20 },
  gcgp: { steps: 5, samples: 4, walks: 1, walkLength: 10, inducing: 16 },
  'sig-vae': { epochs: 5, firstEpochs: 5, partners: 16 },
  bvgae: { epochs: 10, iterations: 50, partners: 16 },
  vgae: { epochs: 10, partners: 16 },
  morel: { epochs: 5, draws: 3 },
  bayrel: { epochs: 20, draws: 5 },
  'st-dgmrf': { steps: 10, posteriorSamples: 4 },
  'st-vgp': { steps: 3 },
  'flow-forecast': { steps: 5, particles: 4 },
  'sparse-graph-learning': { steps: 10 },
  subgdiff: DIFFUSION,
  geodiff: DIFFUSION,
  'subgdiff-property': { pretraining: 5, steps: 5 },
};
