import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError } from '../data/errors';
import { methods } from '../methods/registry';
import { readInput } from './files';

/** Runs the user's own modules, which call `defineMethod`. Only a flag can name one: never a notebook or a link. */
export async function loadPlugins(paths: readonly string[]): Promise<void> {
  for (const path of new Set(paths)) {
    await readInput(path);
    const before = methods.length;
    await import(/* @vite-ignore */ pathToFileURL(resolve(path)).href).catch((error: unknown) => {
      throw new InputError(`${path}: ${error instanceof Error ? error.message : String(error)}`);
    });
    if (methods.length === before)
      throw new InputError(
        `${path}: it adds no method. It must call defineMethod, from the same installation as this command`,
      );
  }
}
