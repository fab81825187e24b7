// What an op needs in order to say how it is written in ONNX. Types only, so that the exporter is loaded when it is used.
import type { Shape } from '../shape';
import type { Tensor } from '../tensor';

/** A tensor of the trace, or the name of a value in the file. */
export type OnnxValue = Tensor | string;

export type OnnxAttributes = Record<string, number | string | readonly number[]>;

export interface OnnxLoop {
  length: number;
  reverse: boolean;
  initial: readonly Tensor[];
  tables: readonly Tensor[];
  /** From the carry and a row of each table to the next carry, followed by what is stacked. */
  step: (carryAndRows: readonly Tensor[]) => Tensor[];
}

export interface OnnxGraph {
  /** An operator of opset 18 that has one output. */
  node: (type: string, inputs: readonly OnnxValue[], attributes?: OnnxAttributes) => string;
  /** A list of int64, as shapes and axes are given. */
  integers: (values: readonly number[]) => string;
  /** Floats that hold whole numbers, as indices. */
  asIndices: (values: OnnxValue) => string;
  reshape: (value: OnnxValue, shape: Shape) => string;
  /** Adds each row of `values` to the row of `start` that `rows` names, or keeps the larger. */
  scatter: (start: Tensor, rows: OnnxValue, values: Tensor, reduction: 'add' | 'max') => string;
  /** The last carry, followed by the stacks. */
  loop: (loop: OnnxLoop) => string[];
}

/**
 * Gives the op's outputs as operators, or as tensors traced from plainer ops. `used` says which outputs are read.
 * It must take its operands from `inputs`, since a loop traces its step again on others.
 */
export type OnnxRule = (
  graph: OnnxGraph,
  inputs: readonly Tensor[],
  used: readonly boolean[],
) => OnnxValue | (OnnxValue | undefined)[];
