import { rowsOf, type OutputTable } from '../data/csv';
import { InputError } from '../data/errors';
import type { SavedArrays } from '../data/formats/write-npz';
import type { BackendName } from '../engine';
import type { Progress, Settings } from '../methods/method';
import { methodById } from '../methods/registry';
import { resolveSettings } from '../methods/settings';
import type { TaskResult } from '../tasks/task';
import { dataCellOf, type Notebook, type RunCell } from './document';
import { lossesTo } from './doubts';
import type { Host } from './host';
import type { LoadedData } from './load-data';
import { loadRun } from './load-run';
import { withExport } from './onnx';
import { Run } from './run';

/** What `credence run --json` prints. */
export interface RunSummary {
  method: string;
  task: string;
  backend: BackendName;
  seed: number;
  settings: Settings;
  metrics: Record<string, number>;
  seconds: { total: number; fit: number };
  steps: number;
  warnings: string[];
}

export const MOST_SAMPLES = 1000;

export interface RunReport {
  summary: RunSummary;
  predictions: OutputTable;
  tables?: Record<string, OutputTable>;
  files?: Record<string, string>;
  /** What the method learned, by name. */
  values: Record<string, number>;
  protocol?: string;
  pinnedCell: RunCell;
  samples?: SavedArrays;
  /** The file of the saved model, where the method has learned parameters. */
  model?: Uint8Array;
}

/** Past so many predictions, a baseline that nobody asked for would cost too much time and memory. */
const MOST_ROWS_FOR_YARDSTICK = 100_000;

/** The scores of the task's quick baseline, by its id, where there is one that can take the data. */
async function quickBaseline(
  run: Run,
  result: TaskResult,
  loaded: LoadedData,
  host: Host,
): Promise<Record<string, TaskResult['metrics']>> {
  const { id, task } = run.setup.method;
  const isAffordable = rowsOf(result.predictions).length <= MOST_ROWS_FOR_YARDSTICK;
  const baseline = task.reference ?? (isAffordable ? task.yardstick : undefined);
  const isScored = ['rmse', 'accuracy', 'auc'].some((name) => name in result.metrics);
  if (baseline === undefined || baseline === id || !isScored) return {};
  try {
    using other = await run.beside(methodById(baseline), loaded, host);
    await other.trainToEnd();
    return { [baseline]: (await other.assess('draft')).metrics };
  } catch (error) {
    if (error instanceof InputError) return {};
    throw error;
  }
}

/** Runs one run cell from its data to its scores. */
export async function runCell(
  notebook: Notebook,
  cell: RunCell,
  host: Host,
  onProgress?: (progress: Progress<unknown>) => unknown,
  sampleCount = 0,
): Promise<RunReport> {
  const started = performance.now();
  const method = methodById(cell.method);
  // A mistyped setting should not wait for a download.
  resolveSettings(method, cell.preset, cell.settings);
  const loaded = await loadRun(dataCellOf(notebook, cell), cell, host);
  method.task.checkSamples?.(loaded.data, sampleCount);
  using run = await Run.open(cell, method, loaded, host);
  const opened = performance.now();
  const fitted = await run.trainToEnd(onProgress);
  const trained = performance.now();
  const result = await run.assess('full');

  const baselines = await quickBaseline(run, result, loaded, host);
  const { reference: id = '' } = method.task;
  const reference = id in baselines && { [`${id}Rmse`]: baselines[id].rmse };

  const samples = sampleCount > 0 ? await run.sample(sampleCount) : undefined;
  if (sampleCount > 0 && !samples)
    run.warnings.push(`${method.id} gives no joint samples as it is set, so none are saved.`);

  const summary: RunSummary = {
    method: method.id,
    task: method.task.id,
    backend: run.setup.backend.name,
    seed: cell.seed,
    settings: run.setup.settings,
    metrics: { ...result.metrics, ...reference, ...fitted.metrics },
    seconds: { total: (performance.now() - started) / 1000, fit: (trained - opened) / 1000 },
    steps: fitted.steps,
    warnings: [...run.warnings, ...result.warnings, ...lossesTo(baselines, result.metrics)],
  };
  const report = {
    summary,
    predictions: result.predictions,
    tables: result.tables,
    files: result.files,
    values: fitted.values,
    protocol: result.protocol,
    pinnedCell: run.pinnedCell,
    samples,
    model: await run.save(),
  };
  return withExport(report, run);
}
