import { InputError } from '../data/errors';
import { momentsOf } from '../data/statistics';
import type { Settings } from '../methods/method';
import { methodById } from '../methods/registry';
import { sharedSettings } from '../methods/settings';
import type { CompareCell, CompareEntry, DataCell } from './document';
import type { Host } from './host';
import { loadData, type LoadedData } from './load-data';
import { Run } from './run';

export interface ComparedRow {
  label: string;
  /** The metrics of each seed that has run, and its `seconds`. */
  runs: Record<string, number>[];
  /** Why the method could not take the data. */
  refusal?: string;
}

export function entryLabel({ method, preset, settings }: CompareEntry): string {
  const choices = [
    ...(preset === 'paper' ? ['paper'] : []),
    ...Object.entries(settings).map(([name, value]) => `${name}=${value}`),
  ];
  return methodById(method).title + (choices.length > 0 ? ` (${choices.join(', ')})` : '');
}

/** One entry of a comparison under one seed. */
export interface Trial {
  cell: CompareCell;
  entry: CompareEntry;
  seed: number;
}

export type Outcome = { metrics: Record<string, number> } | { refusal: string };

/** Scores under different protocols cannot be ranked, so the first that is named holds for all. */
export function entriesOf({ entries }: CompareCell): CompareEntry[] {
  const shared = Object.assign(
    {},
    ...entries.map(({ settings }) => sharedSettings(settings)).toReversed(),
  ) as Settings;
  return entries.map((entry) => ({ ...entry, settings: { ...entry.settings, ...shared } }));
}

export async function runTrial(
  { cell: { id, data, seed: splitSeed, holdout, backend }, entry, seed }: Trial,
  loaded: LoadedData,
  host: Host,
  onProgress?: () => unknown,
): Promise<Outcome> {
  try {
    const started = performance.now();
    const one = { ...entry, type: 'run' as const, id, data, seed, holdout, backend, baselines: [] };
    using run = await Run.open(
      one,
      methodById(entry.method),
      loaded,
      { ...host, checkpoints: undefined },
      splitSeed,
    );
    const fitted = await run.trainToEnd(onProgress);
    const { metrics } = await run.assess('full');
    return { metrics: { ...metrics, ...fitted.metrics, seconds: (performance.now() - started) / 1000 } };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}

/** Runs every entry under each seed, all on the cell's one split. Yields the rows after each run. */
export async function* compare(
  cell: CompareCell,
  data: DataCell,
  host: Host,
): AsyncGenerator<ComparedRow[], void, void> {
  const entries = entriesOf(cell);
  const loaded = await loadData(data, methodById(entries[0].method).task, host, cell.seed);
  const rows = entries.map((entry): ComparedRow => ({ label: entryLabel(entry), runs: [] }));
  for (let seed = cell.seed; seed < cell.seed + cell.seeds; seed++) {
    for (const [i, entry] of entries.entries()) {
      if (rows[i].refusal) continue;
      const outcome = await runTrial({ cell, entry, seed }, loaded, host);
      if ('refusal' in outcome) rows[i].refusal = outcome.refusal;
      else rows[i].runs.push(outcome.metrics);
      yield rows;
    }
  }
}

/** The scores that a comparison shows, in their order. */
export const SCORE_TITLES: Record<string, string> = {
  omat: 'OMAT',
  stateRmse: 'RMSE of the states',
  stateCoverage90: 'States inside 90%',
  rmse: 'RMSE',
  crps: 'CRPS',
  coverage90: 'Inside the 90% interval',
  logDensity: 'Log density',
  constantRmse: 'RMSE of a constant',
  oneStepRmse: 'One-step RMSE',
  oneStepPersistenceRmse: 'That of persistence',
  oneStepArxRmse: 'That of running ARX',
  accuracy: 'Accuracy',
  subgraphAccuracy: 'Subgraph accuracy',
  graphAccuracy: 'Whole graphs right',
  auc: 'ROC AUC',
  averagePrecision: 'Average precision',
  surestHalfAuc: 'AUC of the surer half',
  brier: 'Brier score',
  positiveAccuracy: 'Known links found',
  chanceAccuracy: 'Found by chance',
  pairLogLikelihood: 'Log-likelihood of pairs',
  calibrationError: 'Calibration error',
  matchingRecall: 'Matching (recall), Å',
  coverageRecall: 'Coverage (recall)',
  matchingPrecision: 'Matching (precision), Å',
  coveragePrecision: 'Coverage (precision)',
  bondError: 'Bond error, Å',
  diverged: 'Diverged',
  logLikelihood: 'Log-likelihood',
  seconds: 'Seconds',
};

/** The scores that the rows have. The likelihood stands in where nothing was held out. */
export function comparedColumns(rows: readonly ComparedRow[]): string[] {
  const isPresent = (name: string): boolean => rows.some(({ runs }) => runs.some((run) => name in run));
  const present = Object.keys(SCORE_TITLES).filter((name) => name !== 'logLikelihood' && isPresent(name));
  if (present.includes('accuracy')) return present.toSpliced(2, 0, 'logLikelihood');
  return present.length === 1 && isPresent('logLikelihood') ? ['logLikelihood', ...present] : present;
}

/** The mean, and the sample standard deviation where there are several seeds. */
export function spreadOf({ runs }: ComparedRow, name: string): { mean: number; sd: number } {
  const { mean, sd, count } = momentsOf(runs.map((run) => run[name] ?? NaN));
  return { mean: count > 0 ? mean : NaN, sd: count > 1 ? sd * Math.sqrt(count / (count - 1)) : NaN };
}
