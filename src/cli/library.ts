// The library as Node imports it.
import { basename } from 'node:path';
import { libraryOn, type Library } from '../library/run';
import { readInput } from './files';
import { nodeHost } from './host';

export * from '../index';

export const { run, predict }: Library = libraryOn(nodeHost, async (path) => ({
  name: basename(path),
  bytes: await readInput(path),
}));
