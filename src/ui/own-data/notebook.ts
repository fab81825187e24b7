// The notebooks that the page makes for the user's files.
import { InputError } from '../../data/errors';
import { firstNonLinearTerm } from '../../data/model/model';
import { readModel } from '../../data/model/read-model';
import { sha256, type SourceFile } from '../../data/source-file';
import { momentsOf } from '../../data/statistics';
import { decodeText } from '../../data/text/decode';
import { checkNames } from '../../notebook/check';
import {
  NOTEBOOK_VERSION,
  notebookFromJson,
  parseNotebook,
  type InlineFile,
  type Notebook,
} from '../../notebook/document';
import { dynamics } from '../../tasks/dynamics';
import { scenarioOf } from '../../tasks/filtering/read';
import { unpackFiles, type FileContents } from '../../notebook/files';
import { readDropped } from './places';

export interface OwnData {
  notebook: Notebook;
  files: FileContents;
  /** It was made here from the user's files, and not written by someone else. */
  runsAtOnce: boolean;
}

const HIDDEN_TOO = 'A share of the known ones is hidden too, to show how far to trust that.';

async function ownData(
  sources: Record<string, SourceFile>,
  lead: string,
  methods: string[],
  model?: InlineFile,
): Promise<OwnData> {
  const hashed = await Promise.all(
    Object.entries(sources).map(async ([role, file]) => ({ role, ...file, hash: await sha256(file.bytes) })),
  );
  const files = {
    ...Object.fromEntries(hashed.map(({ role, name, hash }) => [role, { name, sha256: hash }])),
    ...(model && { model }),
  };
  const notebook = parseNotebook({
    version: NOTEBOOK_VERSION,
    title: `Your data: ${(hashed.at(-1) ?? model)?.name}`,
    cells: [
      { type: 'text', id: 'lead', markdown: lead },
      { type: 'data', id: 'data', source: { kind: 'files', files } },
      { type: 'run', id: 'run', data: 'data', method: methods[0], baselines: methods.slice(1) },
    ],
  });
  return {
    runsAtOnce: true,
    notebook,
    files: new Map(hashed.map(({ hash, bytes }) => [hash, bytes])),
  };
}

export async function openNotebookFile(file: File): Promise<OwnData> {
  const notebook = checkNames(notebookFromJson(decodeText(await readDropped(file)), file.name));
  return { ...(await unpackFiles(notebook)), runsAtOnce: false };
}

export function networkNotebook(edges: SourceFile, nodes: SourceFile): Promise<OwnData> {
  return ownData({ edges, nodes }, `Every empty value is predicted. ${HIDDEN_TOO}`, [
    'graph-dgmrf',
    'label-propagation',
    'igmrf',
  ]);
}

export function seriesNotebook(series: SourceFile): Promise<OwnData> {
  return ownData(
    { series },
    `Every empty value is predicted, so add empty rows at the end for a forecast. ${HIDDEN_TOO}`,
    ['structural'],
  );
}

/** Filters that suit a model. One with a mistake still opens, so that the editor can show it. */
function filtersFor({ name, text }: InlineFile): string[] {
  try {
    const model = readModel(name, scenarioOf(name, text, 0).model);
    const kinds = [model.process.kind, model.measurement.kind];
    if (kinds.includes('mixture')) return ['ekf-gmm', 'ekf', 'bootstrap'];
    if (kinds.some((kind) => kind !== 'gaussian')) return ['bootstrap', 'ekf'];
    if (!firstNonLinearTerm(model, [...model.transition, ...model.observation])) return ['kalman'];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return ['ukf', 'ekf', 'bootstrap'];
}

export function filterNotebook(series: SourceFile | undefined, file: SourceFile): Promise<OwnData> {
  const model = { name: file.name, text: decodeText(file) };
  const lead = series
    ? 'The hidden states of your model, estimated from your readings.'
    : 'Your model, simulated and then filtered. Add a series to use real readings.';
  return ownData(series ? { series } : {}, lead, filtersFor(model), model);
}

/** A drifting level under the series' first column, as a start for the user's own equations. */
export function starterNotebook(series: SourceFile): Promise<OwnData> {
  const [{ name, values }] = dynamics.read({ files: { series }, target: [], controls: [], seed: 0 }).series
    .targets;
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
  return ownData(
    { series },
    'A drifting level to start from. Change the equations below to describe your system.',
    ['ukf', 'ekf', 'bootstrap'],
    { name: 'your model', text: JSON.stringify(model) },
  );
}
