import { InputError, quoteList } from '../data/errors';
import type { Reading } from '../data/reading';
import { sha256, textFile } from '../data/source-file';
import type { BackendRequest } from '../engine';
import type { Method, Preset, Settings } from '../methods/method';
import { methodById } from '../methods/registry';
import {
  NOTEBOOK_VERSION,
  parseNotebook,
  runCells,
  type DataCell,
  type FileReference,
  type RunCell,
} from '../notebook/document';
import { withContents, type Host } from '../notebook/host';
import { assertRoles } from '../notebook/load-data';
import { MOST_SAMPLES, runCell, type RunReport } from '../notebook/runner';
import { takingBreaths } from '../notebook/breaths';
import { answeringCell, readSavedModel } from '../notebook/saved-model';
import { fileOf, type Input, type ReadPath } from './inputs';

export interface RunProgress {
  phase: string;
  step: number;
  steps: number;
  /** Such as the objective, by name. */
  values?: Record<string, number>;
}

/** The flags of `credence run`, with the same defaults. Give either `data` or `inputs`. */
export interface RunOptions {
  /** The id of a catalog data set. */
  data?: string;
  /** By role, such as `edges` and `nodes`. */
  inputs?: Record<string, Input | undefined>;
  /** Corrections to how each role's input is read. */
  reading?: Record<string, Reading>;
  target?: string | readonly string[];
  controls?: string | readonly string[];
  preset?: Preset;
  settings?: Settings;
  holdout?: number;
  seed?: number;
  backend?: BackendRequest;
  /** How many joint draws from the posterior to return. */
  samples?: number;
  onProgress?: (progress: RunProgress) => void;
  /** Stops the run at its next report, and rejects with the signal's reason. */
  signal?: AbortSignal;
}

async function sourceOf(
  { task }: Method,
  { data, inputs, reading }: RunOptions,
  readPath: ReadPath,
  contents: Map<string, Uint8Array>,
): Promise<DataCell['source']> {
  if (data !== undefined && !inputs) return { kind: 'catalog', id: data };
  if (data !== undefined || !inputs)
    throw new InputError('Give either data, the id of a data set, or inputs');
  const given = Object.entries(inputs).filter((entry): entry is [string, Input] => entry[1] !== undefined);
  assertRoles(
    task,
    given.map(([role]) => role),
  );
  const files: Record<string, FileReference> = {};
  for (const [role, input] of given) {
    const preset = typeof input === 'string' ? task.builtIn?.(role, input) : undefined;
    const { name, bytes } =
      preset === undefined ? await fileOf(role, input, readPath) : textFile(role, preset);
    files[role] = { name, sha256: await sha256(bytes), reading: reading?.[role] };
    contents.set(files[role].sha256, bytes);
  }
  return { kind: 'files', files };
}

/** The flags of `credence predict`. The model brings its own columns, settings and seed. */
export type PredictOptions = Omit<RunOptions, (typeof OF_TRAINING)[number]>;

const OF_TRAINING = ['target', 'controls', 'preset', 'settings', 'seed'] as const;
const OF_BOTH = ['data', 'inputs', 'reading', 'holdout', 'backend', 'samples', 'onProgress', 'signal'];

function assertOptions(name: string, options: PredictOptions, known: readonly string[]): void {
  const unknown = Object.keys(options).filter((key) => !known.includes(key));
  if (unknown.length > 0) throw new InputError(`${name} has no option ${quoteList(unknown)}`);
  const { samples, signal } = options;
  if (samples !== undefined && !(Number.isInteger(samples) && samples >= 0 && samples <= MOST_SAMPLES))
    throw new InputError(`samples must be a whole number from 0 to ${MOST_SAMPLES}, not ${samples}`);
  signal?.throwIfAborted();
}

export interface Library {
  /** Fits a method, scores it on held-out values, and predicts the empty cells. */
  run: (method: string, options: RunOptions) => Promise<RunReport>;
  /** Answers data with a saved model, without training. It takes a report's `model`, a file, or in Node a path. */
  predict: (model: string | Blob | Uint8Array, options: PredictOptions) => Promise<RunReport>;
}

/** On the host of Node or of a browser, which is made when it is first needed. */
export function libraryOn(makeHost: () => Host, readPath: ReadPath): Library {
  let made: Host | undefined;

  async function carryOut(
    run: Partial<RunCell> & { method: string },
    options: RunOptions,
    contents: Map<string, Uint8Array>,
  ): Promise<RunReport> {
    const { target = [], controls = [], holdout, backend, samples, onProgress, signal } = options;
    const host = (made ??= makeHost());
    const source = await sourceOf(methodById(run.method), options, readPath, contents);
    const cells = [
      { type: 'data', id: 'data', source, target: [target].flat(), controls: [controls].flat() },
      { type: 'run', id: 'run', data: 'data', ...run, holdout, backend },
    ];
    const notebook = parseNotebook({ version: NOTEBOOK_VERSION, cells }, 'The options of run');
    const breathe = takingBreaths();
    const report = await runCell(
      notebook,
      runCells(notebook)[0],
      withContents(host, contents),
      async ({ phase, step, steps, values }) => {
        onProgress?.({ phase, step, steps, values });
        await breathe();
        signal?.throwIfAborted();
      },
      samples,
    );
    signal?.throwIfAborted();
    return report;
  }

  return {
    async run(method, options) {
      assertOptions('run', options, [...OF_BOTH, ...OF_TRAINING]);
      const { preset, settings, seed } = options;
      return carryOut({ method, preset, settings, seed }, options, new Map());
    },
    async predict(model, options) {
      assertOptions('predict', options, OF_BOTH);
      const file = await fileOf('model', model, readPath);
      const trained = { name: file.name, sha256: await sha256(file.bytes) };
      return carryOut(
        answeringCell(await readSavedModel(file), trained),
        options,
        new Map([[trained.sha256, file.bytes]]),
      );
    },
  };
}
