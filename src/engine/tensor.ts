import type { Lanes } from './lanes';
import type { OnnxRule } from './onnx/rule';
import type { PlanBuilder } from './plan/builder';
import type { Region } from './plan/plan';
import { showShape, sizeOf, type Shape } from './shape';

/** Arithmetic is on floats. `uint` holds indices and random keys, and has no gradient. */
export type DType = 'float' | 'uint';

export interface TensorType {
  readonly shape: Shape;
  readonly dtype: DType;
}

export interface GradientContext {
  inputs: readonly Tensor[];
  outputs: readonly Tensor[];
  /** One for each output; `undefined` stands for zero. */
  cotangents: readonly (Tensor | undefined)[];
  /** One for each input: whether its cotangent will be read. */
  needed: readonly boolean[];
}

export type GradientRule = (context: GradientContext) => (Tensor | undefined)[];

export interface KernelContext {
  plan: PlanBuilder;
  inputs: readonly Region[];
  outputs: readonly Region[];
  /** One for each output: whether anything reads it. */
  used: readonly boolean[];
}

export type LaneFormula = <V>(lanes: Lanes<V>, ...operands: V[]) => V;

/** How an op is carried out. Only `lanewise` and `kernel` do work; the others name memory. */
export type Form =
  | { kind: 'placeholder' }
  | { kind: 'constant'; data: ArrayLike<number> }
  | { kind: 'literal'; value: number }
  | { kind: 'alias'; offset: number }
  | { kind: 'view'; offset: number; strides: readonly number[] }
  | { kind: 'lanewise'; formula: LaneFormula }
  /** With `takesFactors`, the twin may be given the two factors of its one input instead. */
  | { kind: 'kernel'; lower: (context: KernelContext) => void; takesFactors?: boolean };

export interface Op {
  name: string;
  form: Form;
  /** A kernel of one output, whose name and shapes say all that it does. Traced twice on the same inputs, it runs once. */
  isFixedByShapes?: boolean;
  /** Absent where the derivative is zero. */
  gradient?: GradientRule;
  /** Lanewise ops and reshapes need none. Any other op without one is exported only where it reads no input. */
  onnx?: OnnxRule;
}

export interface Node {
  /** Increases with creation, so sorting by it is a topological order. */
  readonly id: number;
  readonly op: Op;
  readonly inputs: readonly Tensor[];
  readonly outputs: readonly Tensor[];
}

/** An immutable array that is traced, not computed: `compile` and `evaluate` give it a value. */
export class Tensor implements TensorType {
  readonly node: Node;
  readonly shape: Shape;
  readonly dtype: DType;

  constructor(node: Node, { shape, dtype }: TensorType) {
    this.node = node;
    this.shape = shape;
    this.dtype = dtype;
  }

  get size(): number {
    return sizeOf(this.shape);
  }
}

export type Operand = Tensor | number;

let nodeCount = 0;

export function applyOp(op: Op, inputs: readonly Tensor[], types: readonly TensorType[]): Tensor[] {
  const outputs: Tensor[] = [];
  const node: Node = { id: nodeCount++, op, inputs, outputs };
  outputs.push(...types.map((type) => new Tensor(node, type)));
  return outputs;
}

/** Applies an op that has one output. */
export function trace(op: Op, inputs: readonly Tensor[], shape: Shape, dtype: DType = 'float'): Tensor {
  return applyOp(op, inputs, [{ shape, dtype }])[0];
}

/** The gradient rule of an op that has one output, whose cotangent is then never zero. */
export function pullback(
  rule: (cotangent: Tensor, inputs: readonly Tensor[], output: Tensor) => (Tensor | undefined)[],
): GradientRule {
  return ({ cotangents: [cotangent], inputs, outputs }) =>
    cotangent ? rule(cotangent, inputs, outputs[0]) : [];
}

/** A constant from row-major values. They are read when a program is compiled, not copied now. */
export function tensor(
  data: ArrayLike<number>,
  shape: Shape = [data.length],
  dtype: DType = 'float',
): Tensor {
  if (data.length !== sizeOf(shape)) throw new Error(`${data.length} values do not fill ${showShape(shape)}`);
  return trace({ name: 'constant', form: { kind: 'constant', data } }, [], shape, dtype);
}

export function indices(data: ArrayLike<number>): Tensor {
  return tensor(data, [data.length], 'uint');
}

/** A constant of shape [n, 1], which broadcasts over the columns of a block. */
export function column(data: ArrayLike<number>): Tensor {
  return tensor(data, [data.length, 1]);
}

export function full(shape: Shape, value: number): Tensor {
  // WGSL has no way to write an infinity or a NaN.
  if (!Number.isFinite(value)) throw new Error(`A literal must be finite, not ${value}`);
  return trace({ name: 'literal', form: { kind: 'literal', value } }, [], shape);
}

export function zeros(shape: Shape): Tensor {
  return full(shape, 0);
}

export function asTensor(operand: Operand): Tensor {
  return typeof operand === 'number' ? full([], operand) : operand;
}

export function placeholder({ shape, dtype }: TensorType): Tensor {
  return trace({ name: 'placeholder', form: { kind: 'placeholder' } }, [], shape, dtype);
}
