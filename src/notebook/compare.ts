import { InputError } from '../data/errors';
import { momentsOf } from '../data/statistics';
import type { Settings } from '../methods/method';
import { methodById } from '../methods/registry';
import { sharedSettings } from '../methods/settings';
import type { CompareCell, CompareEntry, DataCell } from './document';
import type { Host } from './host';
import { loadData } from './load-data';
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

/** Runs every entry under each seed, all on the cell's one split. Yields the rows after each run. */
export async function* compare(
  cell: CompareCell,
  data: DataCell,
  host: Host,
): AsyncGenerator<ComparedRow[], void, void> {
  const { entries: given, seeds, seed: splitSeed, holdout, backend } = cell;
  const loaded = await loadData(data, methodById(given[0].method).task, host, splitSeed);
  // Scores under different protocols cannot be ranked, so the first that is named holds for all.
  const shared = Object.assign(
    {},
    ...given.map(({ settings }) => sharedSettings(settings)).toReversed(),
  ) as Settings;
  const entries = given.map((entry) => ({ ...entry, settings: { ...entry.settings, ...shared } }));
  const rows = entries.map((entry): ComparedRow => ({ label: entryLabel(entry), runs: [] }));
  for (let seed = splitSeed; seed < splitSeed + seeds; seed++) {
    for (const [i, entry] of entries.entries()) {
      if (rows[i].refusal) continue;
      try {
        const started = performance.now();
        const one = {
          ...entry,
          type: 'run' as const,
          id: cell.id,
          data: cell.data,
          seed,
          holdout,
          backend,
          baselines: [],
        };
        using run = await Run.open(one, methodById(entry.method), loaded, host, splitSeed);
        const fitted = await run.trainToEnd();
        const { metrics } = await run.assess('full');
        rows[i].runs.push({ ...metrics, ...fitted.metrics, seconds: (performance.now() - started) / 1000 });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        rows[i].refusal = error.message;
      }
      yield rows;
    }
  }
}

const COLUMNS = [
  'omat',
  'stateRmse',
  'stateCoverage90',
  'rmse',
  'crps',
  'coverage90',
  'logDensity',
  'constantRmse',
  'oneStepRmse',
  'oneStepPersistenceRmse',
  'oneStepArxRmse',
  'accuracy',
  'subgraphAccuracy',
  'graphAccuracy',
  'auc',
  'averagePrecision',
  'surestHalfAuc',
  'brier',
  'positiveAccuracy',
  'chanceAccuracy',
  'pairLogLikelihood',
  'calibrationError',
  'matchingRecall',
  'coverageRecall',
  'matchingPrecision',
  'coveragePrecision',
  'bondError',
  'diverged',
  'seconds',
];

/** The scores that the rows have. The likelihood stands in where nothing was held out. */
export function comparedColumns(rows: readonly ComparedRow[]): string[] {
  const isPresent = (name: string): boolean => rows.some(({ runs }) => runs.some((run) => name in run));
  const present = COLUMNS.filter(isPresent);
  if (present.includes('accuracy')) return present.toSpliced(2, 0, 'logLikelihood');
  return present.length === 1 && isPresent('logLikelihood') ? ['logLikelihood', ...present] : present;
}

/** The mean, and the sample standard deviation where there are several seeds. */
export function spreadOf({ runs }: ComparedRow, name: string): { mean: number; sd: number } {
  const { mean, sd, count } = momentsOf(runs.map((run) => run[name] ?? NaN));
  return { mean: count > 0 ? mean : NaN, sd: count > 1 ? sd * Math.sqrt(count / (count - 1)) : NaN };
}
