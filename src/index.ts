// The library: the same runner that the page and the command use. Its entries, cli/library.ts and ui/library.ts, add `run` and `predict`.
import { choice, flag, integer, real } from './methods/settings';

export { writeCsv, type OutputTable } from './data/csv';
export { InputError } from './data/errors';
export { writeNpz } from './data/formats/write-npz';
export { Question, type Reading } from './data/reading';
export { BackendError, openWebGpu, threadListener, Threads } from './engine';
export { defineMethod, type MethodDefinition, type Tasks } from './library/define-method';
export type { Input } from './library/inputs';
export type { PredictOptions, RunOptions, RunProgress } from './library/run';
export type { FitContext, Fitting } from './methods/method';
export { methods } from './methods/registry';
export {
  parseNotebook,
  runCells,
  type Notebook,
  type NotebookInput,
  type RunCell,
} from './notebook/document';
export type { Host } from './notebook/host';
export { inspect, type Inspection, type InspectRequest } from './notebook/inspect/inspect';
export { exportOnnx, type OnnxExport } from './notebook/onnx';
export { runCell, type RunReport, type RunSummary } from './notebook/runner';
export {
  openStream,
  resumeStream,
  type Sample,
  type Stream,
  type StreamOptions,
  type StreamStep,
} from './notebook/stream';

/** The kinds of setting that `defineMethod` takes. */
export const setting = { integer, real, flag, choice };
