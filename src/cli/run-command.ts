import { join } from 'node:path';
import { InputError } from '../data/errors';
import type { Progress } from '../methods/method';
import { checkNames } from '../notebook/check';
import { compare, type ComparedRow } from '../notebook/compare';
import { COMPARE_FORMATS } from '../notebook/compare-formats';
import { dataCellOf, runCells, type CompareCell, type Notebook } from '../notebook/document';
import { withContents, type Host } from '../notebook/host';
import { assertExported } from '../notebook/onnx';
import { MOST_SAMPLES, runCell, type RunSummary } from '../notebook/runner';
import { experimentFrom, predictionFrom, wholeNumberOf, type ExperimentOptions } from './arguments';
import { checkpointIn } from './checkpoint-file';
import { prepareFolder, writeOutput } from './files';
import { nodeHost } from './host';
import { printWarning } from './print';
import { saveOnnx, saveResults } from './results';

export interface RunOptions extends ExperimentOptions {
  out?: string;
  json?: boolean;
  samples?: string;
  xlsx?: boolean;
  onnx?: boolean;
}

const MILLISECONDS_BETWEEN_LINES = 2000;

function progressPrinter(): (progress: Progress<unknown>) => void {
  let printed = performance.now();
  return ({ phase, step, steps }) => {
    if (performance.now() - printed < MILLISECONDS_BETWEEN_LINES) return;
    printed = performance.now();
    process.stderr.write(`${phase}: ${step} of ${steps}\n`);
  };
}

function describe({ method, backend, steps, seconds, metrics }: RunSummary, protocol?: string): string {
  const scores = Object.entries(metrics).map(
    ([name, value]) => `  ${name.padEnd(16)} ${Number(value.toPrecision(6))}`,
  );
  return [
    `${method} on ${backend}: ${steps} steps, ${seconds.total.toFixed(1)} s`,
    ...(protocol ? [protocol] : []),
    ...scores,
  ].join('\n');
}

async function comparisonOf(notebook: Notebook, cell: CompareCell, host: Host): Promise<ComparedRow[]> {
  let rows: ComparedRow[] = [];
  for await (const soFar of compare(cell, dataCellOf(notebook, cell), host)) rows = soFar;
  for (const { label, refusal } of rows) if (refusal) printWarning(`${label}: ${refusal}`);
  return rows;
}

/** Runs every run cell. The last one's results go to `--out` and `--json`, and earlier ones' to subfolders. */
async function runAll(
  open: typeof experimentFrom,
  subject: string,
  { out, json, samples, xlsx = false, onnx, ...options }: RunOptions,
): Promise<void> {
  const sampleCount = wholeNumberOf('--samples', samples, 1, MOST_SAMPLES);
  if ((sampleCount || xlsx || onnx) && out === undefined)
    throw new InputError(`--${xlsx ? 'xlsx' : onnx ? 'onnx' : 'samples'} needs --out DIR to save into`);
  const experiment = await open(subject, options);
  const { notebook } = experiment;
  const cells = runCells(checkNames(notebook));
  const comparisons = notebook.cells.filter((cell) => cell.type === 'compare');
  if (cells.length + comparisons.length === 0)
    throw new InputError(`${subject.slice(0, 80)}: the notebook has no run or compare cell`);
  if (onnx) for (const { method } of cells) assertExported(method);
  const host = withContents(nodeHost(experiment.folder), experiment.contents);

  for (const [i, cell] of comparisons.entries()) {
    if (out !== undefined) await prepareFolder(out);
    const rows = await comparisonOf(notebook, cell, host);
    if (out !== undefined) await writeOutput(join(out, `compare-${i + 1}.csv`), COMPARE_FORMATS.csv(rows));
    if (!json) process.stdout.write(COMPARE_FORMATS.md(rows));
    else if (cells.length === 0 && i === comparisons.length - 1)
      process.stdout.write(`${JSON.stringify({ comparison: rows })}\n`);
  }
  for (const [i, cell] of cells.entries()) {
    const isLast = i === cells.length - 1;
    const destination = out !== undefined && !isLast ? join(out, `run-${i + 1}`) : out;
    if (destination !== undefined) await prepareFolder(destination);
    const checkpoints = destination === undefined || cell.trained ? undefined : checkpointIn(destination);
    const report = await runCell(notebook, cell, { ...host, checkpoints }, progressPrinter(), sampleCount);
    for (const warning of report.summary.warnings) printWarning(warning);
    if (destination !== undefined) await saveResults(destination, report, experiment, xlsx);
    else if (!json) process.stderr.write('Add --out DIR to save the predictions.\n');
    await checkpoints?.clear();
    if (!json) process.stdout.write(`${describe(report.summary, report.protocol)}\n`);
    else if (isLast) process.stdout.write(`${JSON.stringify(report.summary)}\n`);
    if (onnx && destination !== undefined) await saveOnnx(destination, report);
  }
}

export const runCommand = (subject: string, options: RunOptions): Promise<void> =>
  runAll(experimentFrom, subject, options);

export const predictCommand = (model: string, options: RunOptions): Promise<void> =>
  runAll(predictionFrom, model, options);
