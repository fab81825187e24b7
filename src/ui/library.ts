// The library as a bundler imports it.
import { InputError, quote } from '../data/errors';
import { libraryOn, type Library } from '../library/run';
import { browserHost } from './worker/host';

export * from '../index';

export const { run, predict }: Library = libraryOn(browserHost, async (path) => {
  throw new InputError(`${quote(path)}: a browser cannot open a path; give a File, or the bytes`);
});
