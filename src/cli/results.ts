// The files that a run leaves in its output folder.
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join, relative, resolve } from 'node:path';
import { csvParts } from '../data/csv';
import { InputError } from '../data/errors';
import { writeNpz } from '../data/formats/write-npz';
import type { Notebook, RunCell } from '../notebook/document';
import { mapFiles } from '../notebook/files';
import { exportOnnx } from '../notebook/onnx';
import type { RunReport } from '../notebook/runner';
import { MODEL_FILE } from '../notebook/saved-model';
import type { Experiment } from './arguments';
import { writeOutput, writeWhole } from './files';

const asJson = (value: unknown): string => `${JSON.stringify(value, undefined, 2)}\n`;

/** The notebook of one run, with its files named relative to where it is saved. */
function savedNotebook({ notebook, folder: from }: Experiment, pinned: RunCell, to: string): Notebook {
  const cells = notebook.cells.flatMap((cell): Notebook['cells'] =>
    !('data' in cell) ? [cell] : cell.id === pinned.id ? [pinned] : [],
  );
  return mapFiles({ ...notebook, cells }, (file) =>
    'text' in file ? file : { ...file, path: relative(to, resolve(from, file.path ?? basename(file.name))) },
  );
}

async function write(
  folder: string,
  report: RunReport,
  experiment: Experiment,
  asXlsx: boolean,
): Promise<void> {
  await writeOutput(join(folder, 'predictions.csv'), csvParts(report.predictions));
  for (const [name, table] of Object.entries(report.tables ?? {}))
    await writeOutput(join(folder, `${name}.csv`), csvParts(table));
  for (const [name, text] of Object.entries(report.files ?? {})) await writeOutput(join(folder, name), text);
  await writeOutput(join(folder, 'metrics.json'), asJson(report.summary.metrics));
  await writeOutput(
    join(folder, 'notebook.json'),
    asJson(savedNotebook(experiment, report.pinnedCell, folder)),
  );
  if (report.model) await writeWhole(join(folder, MODEL_FILE), report.model);
  if (report.samples) await writeOutput(join(folder, 'samples.npz'), writeNpz(report.samples));
  if (!asXlsx) return;
  const { writeXlsx } = await import('../data/formats/write-xlsx');
  await writeOutput(join(folder, 'predictions.xlsx'), await writeXlsx(report.predictions));
}

/** A long run is not lost to a full disk, or to a folder that has gone: its results then go to a temporary folder. */
export async function saveResults(
  folder: string,
  report: RunReport,
  experiment: Experiment,
  asXlsx: boolean,
): Promise<void> {
  try {
    await write(folder, report, experiment, asXlsx);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const rescue = await mkdtemp(join(tmpdir(), 'credence-results-'))
      .then((made) => write(made, report, experiment, asXlsx).then(() => made))
      .catch(() => undefined);
    throw rescue ? new InputError(`${error.message}. The results are in ${rescue} instead`) : error;
  }
}

export async function saveOnnx(folder: string, report: RunReport): Promise<void> {
  const exported = await exportOnnx(report);
  for (const { name, bytes } of [exported, exported.example]) await writeWhole(join(folder, name), bytes);
  process.stderr.write(
    `${exported.name} agrees with our own result to ${exported.difference.toExponential(1)} in onnxruntime-web.\n`,
  );
}
