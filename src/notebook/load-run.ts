// The data of a run cell. With a saved model, it is read as that model's own was.
import { InputError } from '../data/errors';
import { methodById } from '../methods/registry';
import { digestOf } from './digest';
import type { DataCell, RunCell } from './document';
import type { Host } from './host';
import { loadData, openData, openFile, readOpened, type LoadedData, type OpenedData } from './load-data';
import { readSavedModel, withEquations, type SavedModel } from './saved-model';

/** Questions and equations do not change what was known. */
const ROLES_WITHOUT_DATA = new Set(['pairs', 'queries', 'model']);

function fingerprint(source: DataCell['source']): string {
  if (source.kind === 'catalog') return source.id;
  const hashes = Object.entries(source.files).flatMap(([role, file]) =>
    'sha256' in file && !ROLES_WITHOUT_DATA.has(role) ? [`${role} ${file.sha256}`] : [],
  );
  return hashes.toSorted().join();
}

/** A file that the model was trained on is read with the same corrections. Another needs its own. */
function inheritReadings({ source, files, warnings }: OpenedData, { source: before }: SavedModel): void {
  if (source.kind !== 'files' || before?.kind !== 'files') return;
  for (const [role, file] of Object.entries(source.files)) {
    const earlier = before.files[role];
    const corrections = Object.entries(earlier?.reading ?? {}).filter(([, value]) => value !== undefined);
    if (corrections.length === 0 || Object.values(file.reading ?? {}).some((value) => value !== undefined))
      continue;
    if ('sha256' in file && 'sha256' in earlier && file.sha256 === earlier.sha256)
      files[role].reading = earlier.reading;
    else
      warnings.push(
        `${file.name} is read without the corrections that ${earlier.name} had in training: ${corrections.map(([name]) => name).join(', ')}.`,
      );
  }
}

/** The training data keeps its split, so that its scores stay fair. Of new data, nothing is held out unless the cell asks. */
export async function loadRun(data: DataCell, cell: RunCell, host: Host): Promise<LoadedData> {
  const { id, task } = methodById(cell.method);
  if (!cell.trained) return loadData(data, task, host, cell.seed);
  const model = await readSavedModel(await openFile(cell.trained, host));
  if (model.method !== id)
    throw new InputError(`${cell.trained.name}: this is a model of ${model.method}, not of ${id}`);

  const { layout } = model;
  const opened = await openData(data, task, host);
  inheritReadings(opened, model);
  const files = withEquations(opened.files, model, cell.trained.name);
  const { target, controls } = layout;
  const loaded = await readOpened({ ...opened, files, target, controls }, task, cell.seed, layout);
  const isSameFiles = model.source !== undefined && fingerprint(model.source) === fingerprint(opened.source);
  const isNewData =
    !isSameFiles && (model.digest === undefined || model.digest !== digestOf(task, loaded.data));
  const holdout = isNewData ? 0 : model.holdout;
  if (cell.holdout && (isNewData || cell.holdout !== model.holdout))
    loaded.data.warnings.push(
      'The scores are fair only if the model was not trained on the values that are held out here.',
    );
  return {
    ...loaded,
    split: holdout === undefined ? loaded.split : { share: holdout },
    trained: { model, isNewData },
  };
}
