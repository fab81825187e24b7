// A trained model as one file: its method and settings, the names and encodings of its data, and what it learned.
import { z } from 'zod';
import { isSealed, seal, unseal, type SealedFormat } from '../data/formats/sealed';
import { conforming } from '../data/schema';
import { textFile, type SourceFile } from '../data/source-file';
import { methodById } from '../methods/registry';
import { dataSource, settingValues, type AnyFile, type RunCell } from './document';

const FORMAT: SealedFormat = { id: 'credence-model', version: 1, title: 'saved model' };

export const MODEL_FILE = 'model.credence';

const savedModel = z.object({
  method: z.string(),
  settings: settingValues,
  seed: z.int().min(0),
  backend: z.enum(['wasm', 'webgpu']),
  /** The training data, by name and hash, and the share of it that was held out if one was asked for. */
  source: dataSource.optional(),
  holdout: z.number().optional(),
  /** Of its numbers, which stay the same when a file is saved in another way. */
  digest: z.string().optional(),
  /** The text of a filter's model file. */
  equations: z.string().optional(),
  layout: z.looseObject({ target: z.array(z.string()), controls: z.array(z.string()) }),
  learned: z.record(z.string(), z.unknown()),
});

export type SavedModel = z.infer<typeof savedModel>;

export const isSavedModel = (bytes: Uint8Array): boolean => isSealed(FORMAT, bytes);

export const writeSavedModel = (model: SavedModel): Promise<Uint8Array<ArrayBuffer>> => seal(FORMAT, model);

export async function readSavedModel(file: SourceFile): Promise<SavedModel> {
  const model = conforming(file.name, savedModel, await unseal(FORMAT, file));
  methodById(model.method);
  return model;
}

/** The run cell in which the model answers for the data cell "data". `trained` is its file. */
export function answeringCell({ method, settings, seed }: SavedModel, trained: AnyFile): RunCell {
  return {
    type: 'run',
    id: 'run',
    data: 'data',
    method,
    preset: 'quick',
    settings,
    seed,
    backend: 'auto',
    baselines: [],
    trained,
  };
}

/** A filter's own equations serve unless others are given. */
export function withEquations(
  files: Record<string, SourceFile>,
  { equations }: SavedModel,
  name: string,
): Record<string, SourceFile> {
  return equations === undefined ? files : { model: textFile(name, equations), ...files };
}
