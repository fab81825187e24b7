import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join, relative, resolve } from 'node:path';
import { csvParts } from '../data/csv';
import { InputError } from '../data/errors';
import { writeNpz } from '../data/formats/write-npz';
import type { Progress } from '../methods/method';
import { checkNames } from '../notebook/check';
import { compare, type ComparedRow } from '../notebook/compare';
import { COMPARE_FORMATS } from '../notebook/compare-formats';
import { dataCellOf, runCells, type Notebook, type RunCell } from '../notebook/document';
import { mapFiles } from '../notebook/files';
import type { Host } from '../notebook/host';
import { assertExported } from '../notebook/onnx';
import { MOST_SAMPLES, runCell, type RunReport, type RunSummary } from '../notebook/runner';
import { MODEL_FILE } from '../notebook/saved-model';
import { experimentFrom, numberOf, predictionFrom, type ExperimentOptions } from './arguments';
import { checkpointIn } from './checkpoint-file';
import { prepareFolder, writeOutput, writeWhole } from './files';
import { nodeHost } from './host';
import { saveOnnx } from './onnx';
import { printWarning } from './print';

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

const asJson = (value: unknown): string => `${JSON.stringify(value, undefined, 2)}\n`;

/** The notebook of one run, with its files named relative to where it is saved. */
function savedNotebook(notebook: Notebook, pinned: RunCell, from: string, to: string): Notebook {
  const cells = notebook.cells.flatMap((cell): Notebook['cells'] =>
    !('data' in cell) ? [cell] : cell.id === pinned.id ? [pinned] : [],
  );
  return mapFiles({ ...notebook, cells }, (file) =>
    'text' in file ? file : { ...file, path: relative(to, resolve(from, file.path ?? basename(file.name))) },
  );
}

async function save(folder: string, report: RunReport, notebook: Notebook, asXlsx: boolean): Promise<void> {
  await writeOutput(join(folder, 'predictions.csv'), csvParts(report.predictions));
  for (const [name, table] of Object.entries(report.tables ?? {}))
    await writeOutput(join(folder, `${name}.csv`), csvParts(table));
  for (const [name, text] of Object.entries(report.files ?? {})) await writeOutput(join(folder, name), text);
  await writeOutput(join(folder, 'metrics.json'), asJson(report.summary.metrics));
  await writeOutput(join(folder, 'notebook.json'), asJson(notebook));
  if (report.model) await writeWhole(join(folder, MODEL_FILE), report.model);
  if (report.samples) await writeOutput(join(folder, 'samples.npz'), writeNpz(report.samples));
  if (!asXlsx) return;
  const { writeXlsx } = await import('../data/formats/write-xlsx');
  await writeOutput(join(folder, 'predictions.xlsx'), await writeXlsx(report.predictions));
}

/** A long run is not lost to a full disk, or to a folder that has gone. */
async function saveSomewhere(folder: string, saveTo: (folder: string) => Promise<void>): Promise<void> {
  try {
    await saveTo(folder);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const rescue = await mkdtemp(join(tmpdir(), 'credence-results-'))
      .then((made) => saveTo(made).then(() => made))
      .catch(() => undefined);
    throw rescue ? new InputError(`${error.message}. The results are in ${rescue} instead`) : error;
  }
}

/** Runs every run cell. The last one's results go to `--out` and `--json`, and earlier ones' to subfolders. */
async function runAll(
  open: typeof experimentFrom,
  subject: string,
  { out, json, samples, xlsx = false, onnx, ...options }: RunOptions,
): Promise<void> {
  const isCount = (count: number): boolean => Number.isInteger(count) && count >= 1 && count <= MOST_SAMPLES;
  const sampleCount = numberOf('--samples', samples, `a whole number from 1 to ${MOST_SAMPLES}`, isCount);
  if ((sampleCount || xlsx || onnx) && out === undefined)
    throw new InputError(`--${xlsx ? 'xlsx' : onnx ? 'onnx' : 'samples'} needs --out DIR to save into`);
  const { notebook, folder, contents } = await open(subject, options);
  const cells = runCells(checkNames(notebook));
  const comparisons = notebook.cells.filter((cell) => cell.type === 'compare');
  if (cells.length + comparisons.length === 0)
    throw new InputError(`${subject.slice(0, 80)}: the notebook has no run or compare cell`);
  if (onnx) for (const { method } of cells) assertExported(method);
  const system = nodeHost(folder);
  const host: Host = {
    ...system,
    readFile: async (file) => contents.get(file.sha256) ?? system.readFile(file),
  };

  for (const [i, cell] of comparisons.entries()) {
    if (out !== undefined) await prepareFolder(out);
    let rows: ComparedRow[] = [];
    for await (rows of compare(cell, dataCellOf(notebook, cell), host));
    for (const { label, refusal } of rows) if (refusal) printWarning(`${label}: ${refusal}`);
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
    if (destination !== undefined)
      await saveSomewhere(destination, (to) =>
        save(to, report, savedNotebook(notebook, report.pinnedCell, folder, to), xlsx),
      );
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
