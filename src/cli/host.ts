import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { Threads } from '../engine';
import { vettedGpu } from '../kernels/device/verdict';
import type { Host } from '../notebook/host';
import { fetchCatalogFile } from './catalog-files';
import { readInput } from './files';
import { mayHaveGpuHardware, openNodeGpu } from './gpu';
import { nodeThreads } from './threads';
import { nodeVerdicts } from './verdicts';

/** One set serves the whole process. */
let threads: Threads | undefined;

/** Runs notebooks in Node. A notebook's files are sought from `folder`: by their path, then by name. */
export function nodeHost(folder = '.'): Host {
  const openGpu = vettedGpu(openNodeGpu, nodeVerdicts());
  return {
    readFile: ({ name, path }) => {
      const places = [path ?? basename(name), basename(name)].map((place) => resolve(folder, place));
      return readInput(places.find((place) => existsSync(place)) ?? places[0]);
    },
    fetchFile: fetchCatalogFile,
    threads: (threads ??= nodeThreads()),
    openGpu: async (request) => {
      if (request === 'auto' && !mayHaveGpuHardware()) return 'this machine has no GPU';
      return openGpu(request);
    },
  };
}
