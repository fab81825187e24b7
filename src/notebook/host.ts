import type { FetchFile } from '../data/catalog/entry';
import type { Backend, BackendRequest, Threads } from '../engine';
import type { CheckpointStore } from './checkpoints';
import type { FileReference } from './document';
import type { FileContents } from './files';

/** What the runner needs from the place it runs in: a page's worker, the command, or a user's program. */
export interface Host {
  readFile: (file: FileReference) => Promise<Uint8Array>;
  fetchFile: FetchFile;
  /** The WebGPU back end, or the reason why there is none. */
  openGpu: (request: BackendRequest) => Promise<Backend | string>;
  /** Without them, `wasm` uses one core. */
  threads?: Threads;
  /** With a store, a long run can be interrupted, and goes on when it is started again. */
  checkpoints?: CheckpointStore;
}

/** A host that has read some files already. */
export function withContents(host: Host, contents: FileContents): Host {
  return { ...host, readFile: async (file) => contents.get(file.sha256) ?? host.readFile(file) };
}
