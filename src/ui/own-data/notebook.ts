// The notebooks that the page makes for the user's files.
import { sha256 } from '../../data/source-file';
import { momentsOf } from '../../data/statistics';
import type { Column } from '../../data/table/numbers';
import { decodeText } from '../../data/text/decode';
import { parseJson } from '../../data/text/json';
import { methodById } from '../../methods/registry';
import { checkNames } from '../../notebook/check';
import {
  dataCellOf,
  parseNotebook,
  type FileReference,
  type InlineFile,
  type Notebook,
  type RunCell,
} from '../../notebook/document';
import { unpackFiles, type FileContents } from '../../notebook/files';
import { TRAINED } from '../../notebook/inspect/assign';
import type { Inspection } from '../../notebook/inspect/inspect';
import { answeringCell, readSavedModel, type SavedModel } from '../../notebook/saved-model';
import { hasFormat, openComparison } from '../../notebook/sweep';
import { notebookOn } from '../notebook-on';
import type { StoredResult } from '../storage/library';
import { INITIAL_STATE } from '../worker/run-state';
import { readDropped, type Import } from './dropped';
import { suggestedMethods } from './suggestions';

export interface OwnData {
  notebook: Notebook;
  files: FileContents;
  /** It was made here from the user's files, and not written by someone else. */
  runsAtOnce: boolean;
  results?: StoredResult[];
}

const HIDDEN_TOO = 'A share of the known ones is hidden too, to show how far to trust that.';
const LEADS: Record<string, string> = {
  'node-regression': `Every empty value is predicted. ${HIDDEN_TOO}`,
  'node-classification': `Every empty label is predicted. ${HIDDEN_TOO}`,
  'link-prediction':
    'Your pairs are scored, or else the likeliest missing links are ranked. A share of the known edges is hidden, to show how far to trust that.',
  relations: 'Every feature of the first table is weighed against every feature of the second.',
  'space-time': `Every empty reading is predicted, from its own site and from the others. ${HIDDEN_TOO}`,
  'network-forecast':
    'The empty rows at the end are forecast. The last fifth of the readings is held out, to show how far to trust that.',
  conformers:
    'Shapes are sampled for your queries. A share of the known shapes is hidden, to show how far to trust that.',
  'molecule-property': `Every empty value is predicted from the molecule’s structure. ${HIDDEN_TOO}`,
  dynamics: `Every empty value is predicted, so add empty rows at the end for a forecast. ${HIDDEN_TOO}`,
  filtering:
    'The hidden states of your model, estimated from your readings, or from simulated ones if you gave none.',
};

async function notebookForFiles(
  { files: dropped, target, controls }: Import,
  roles: Inspection['roles'],
  lead: string,
  [method, ...baselines]: string[],
  model?: InlineFile,
): Promise<OwnData> {
  const files: Record<string, FileReference | InlineFile> = model ? { model } : {};
  const contents = new Map<string, Uint8Array>();
  let run: Partial<RunCell> = { baselines };
  let saved: SavedModel | undefined;
  for (const [i, role] of roles.entries()) {
    if (role === undefined) continue;
    const source = await readDropped(dropped[i].file);
    // A model is carried as text, so that its equations can be edited.
    if (role === 'model') files.model = { name: source.name, text: decodeText(source) };
    else {
      const hash = await sha256(source.bytes);
      contents.set(hash, source.bytes);
      if (role === TRAINED) {
        saved = await readSavedModel(source);
        run = answeringCell(saved, { name: source.name, sha256: hash });
      } else files[role] = { name: source.name, sha256: hash, reading: dropped[i].reading };
    }
  }
  // A saved model without data opens on what it was trained on.
  const main =
    files.nodes ??
    files.series ??
    files.edges ??
    files.view1 ??
    files.molecules ??
    Object.values(files).at(0);
  const notebook = notebookOn(
    {
      source: main ? { kind: 'files', files } : saved?.source,
      target: saved?.layout.target ?? target,
      controls: saved?.layout.controls ?? controls,
    },
    {
      title: main ? `Your data: ${main.name}` : `A saved model: ${methodById(method).title}`,
      lead,
      experiment: { type: 'run', method, ...run },
    },
  );
  return { runsAtOnce: true, notebook, files: contents };
}

export async function openNotebookFile(file: File): Promise<OwnData> {
  const json = parseJson(file.name, decodeText(await readDropped(file)));
  const { notebook: given, tables } = hasFormat('credence-comparison', json)
    ? openComparison(json, file.name)
    : { notebook: parseNotebook(json, file.name), tables: [] };
  const { notebook, files } = await unpackFiles(checkNames(given));
  const results = tables.map(({ cell, rows }): StoredResult => ({
    launch: { data: dataCellOf(notebook, cell), cell },
    state: { ...INITIAL_STATE, status: 'done', comparison: rows },
  }));
  return { notebook, files, results, runsAtOnce: false };
}

export function ownNotebook(current: Import, inspection: Inspection, method: string): Promise<OwnData> {
  // A graph that is too large to draw comes without its data. There, igmrf would cost more than the method itself.
  const isAffordable = (id: string): boolean => id !== 'igmrf' || inspection.data !== undefined;
  const beside = suggestedMethods(inspection).filter(
    (id) => methodById(id).task.baselines.includes(id) && isAffordable(id),
  );
  return notebookForFiles(current, inspection.roles, LEADS[inspection.task], [
    ...new Set([method, ...beside]),
  ]);
}

export function savedModelNotebook(current: Import, { roles }: Inspection, method: string): Promise<OwnData> {
  return notebookForFiles(current, roles, 'A saved model answers this data, without training.', [method]);
}

/** A drifting level under one column of the series, as a start for the user's own equations. */
export function starterNotebook(
  current: Import,
  { roles }: Inspection,
  { name, values }: Column,
): Promise<OwnData> {
  const { mean, sd } = momentsOf(values);
  const [centre, spread] = [Number(mean.toPrecision(6)), Number((sd || 1).toPrecision(2))];
  const learned = { start: spread / 2, learn: true };
  const model = {
    states: ['level'],
    parameters: { q: learned, r: learned },
    transition: { level: 'level' },
    observation: { [name]: 'level' },
    processSd: 'q',
    observationSd: 'r',
    initial: { level: { mean: centre, sd: 3 * spread } },
  };
  return notebookForFiles(
    { ...current, target: [] },
    roles,
    'A drifting level to start from. Change the equations below to describe your system.',
    ['ukf', 'ekf', 'bootstrap'],
    { name: 'your model', text: JSON.stringify(model) },
  );
}
