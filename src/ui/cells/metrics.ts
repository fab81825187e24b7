// How each score is headed, explained and written in a run's table.
import { showNumber, showPercent } from '../format';

export interface MetricSpec {
  label: string;
  help: string;
  /** Absent where neither more nor less is better. */
  best?: (...values: number[]) => number;
  /** Four significant digits, if this is absent. */
  show?: (value?: number) => string;
}

const threePlaces = (value?: number): string => value?.toFixed(3) ?? '–';

export const METRICS = {
  rmse: { label: 'RMSE', help: 'Root mean square error', best: Math.min },
  crps: {
    label: 'CRPS',
    help: 'Continuous ranked probability score: it also judges the error bars',
    best: Math.min,
  },
  coverage90: {
    label: '90% covers',
    help: 'The share of hidden values inside their 90% interval',
    show: showPercent,
  },
  logDensity: {
    label: 'log p',
    help: 'The mean log density of the hidden values; higher is better',
    best: Math.max,
  },
  stateRmse: { label: 'RMSE', help: 'Root mean square error of the states', best: Math.min },
  stateCoverage90: {
    label: '90% covers',
    help: 'The share of true states inside their 90% interval',
    show: showPercent,
  },
  omat: { label: 'OMAT', help: 'Mean distance to the targets, under the best matching', best: Math.min },
  logLikelihood: {
    label: 'log p(y)',
    help: 'The log-likelihood of the readings; higher is better',
    best: Math.max,
  },
  accuracy: {
    label: 'Right',
    help: 'The share of hidden labels that are predicted',
    best: Math.max,
    show: showPercent,
  },
  subgraphAccuracy: {
    label: 'Subgraph',
    help: 'The share of hidden nodes that are right together with all their neighbours',
    best: Math.max,
    show: showPercent,
  },
  graphAccuracy: {
    label: 'Graphs',
    help: 'The share of hidden components with no mistake',
    best: Math.max,
    show: showPercent,
  },
  classLogLikelihood: {
    label: 'log p',
    help: 'The mean log probability of the true class; higher is better',
    best: Math.max,
    show: (value?: number): string => showNumber(value, 2),
  },
  auc: {
    label: 'AUC',
    help: 'The chance that a true case, such as a link, ranks above a false one',
    best: Math.max,
    show: threePlaces,
  },
  averagePrecision: {
    label: 'AP',
    help: 'Average precision: the share of links among the pairs that rank above a link',
    best: Math.max,
    show: threePlaces,
  },
  brier: {
    label: 'Brier',
    help: 'The mean squared error of the probabilities; lower is better',
    best: Math.min,
    show: threePlaces,
  },
  positiveAccuracy: {
    label: 'Found',
    help: 'The share of known links found, while 97% of the rivals’ partners stay apart',
    best: Math.max,
    show: showPercent,
  },
  chanceAccuracy: {
    label: 'Chance',
    help: 'The share that guessing would find with as many links in the same rows',
    show: showPercent,
  },
  matchingRecall: {
    label: 'RMSD',
    help: 'MAT-R: from each known shape to the nearest sample, over the heavy atoms',
    best: Math.min,
    show: (value?: number): string => value?.toFixed(2) ?? '–',
  },
  coverageRecall: {
    label: 'Near',
    help: 'COV-R: the share of known shapes with a sample within 0.5 Å',
    best: Math.max,
    show: (value?: number): string => (value === undefined ? '–' : `${Math.round(100 * value)}%`),
  },
  bondError: {
    label: 'Bonds',
    help: 'The median error of a bond’s length',
    best: Math.min,
    show: threePlaces,
  },
  diverged: {
    label: 'Lost',
    help: 'Samples that diverged: they have a broken bond, and are neither scored nor written',
    show: (value?: number): string => value?.toString() ?? '–',
  },
  calibrationError: {
    label: 'ECE',
    help: 'Expected calibration error: the gap between confidence and accuracy; lower is better',
    best: Math.min,
    show: showPercent,
  },
};

export type Metric = keyof typeof METRICS;
