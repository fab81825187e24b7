export { adamStart, adamStep, type AdamOptions, type AdamState } from './adam';
export { backpropagate, grad, valueAndGrad, vjp } from './autodiff';
export { BackendError, DeviceLost, type Backend } from './backend';
export {
  chooseBackend,
  millisecondsPerStep,
  type BackendRequest,
  type GpuSource,
  type Probe,
} from './choose-backend';
export { compile, evaluate, type CompileOptions, type Program } from './compile';
export { HostRandom, seedWords } from './host-random';
export type { Lanes, Precision } from './lanes';
export { lowerScalars } from './lower-scalars';
export {
  assertExportable,
  ExportError,
  onnxNetwork,
  type OnnxDefinition,
  type OnnxNetwork,
} from './onnx/network';
export type { OnnxRule } from './onnx/rule';
export { assign, copyBlock } from './ops/copy';
export * from './ops/elementwise';
export * from './ops/layout';
export { matmul } from './ops/matmul';
export { normal, rademacher, randomKey, split, uniform } from './ops/random';
export { max, mean, sum, sumTo } from './ops/reduce';
export { iterate, iterateUntil, scan } from './ops/scan';
export type { PlanBuilder } from './plan/builder';
export type { BackendName, Division, Region } from './plan/plan';
export { together, variablesOf, type Resumable } from './resumable';
export { broadcastShapes, showShape, sizeOf, type Shape } from './shape';
export {
  applyOp,
  asTensor,
  column,
  full,
  indices,
  placeholder,
  pullback,
  Tensor,
  tensor,
  trace,
  zeros,
  type GradientContext,
  type KernelContext,
  type Operand,
} from './tensor';
export { arraysOf, constantsLike, leavesOf, mapTree, zerosLike, type Tree, type Values } from './tree';
export { wasmBackend } from './wasm/backend';
export { Threads } from './wasm/threads';
export { threadListener } from './wasm/thread-listener';
export { openWebGpu, WebGpuBackend } from './webgpu/backend';
export { VARIANTS, type Tunable, type Tuning } from './webgpu/tuning';
