import type { Lanes } from '../lanes';
import { broadcastStrides, stridesOf, type Shape } from '../shape';
import type { Node, Tensor } from '../tensor';
import type { Fusion, Instruction, Region } from './plan';

export interface Memory {
  isGiven: (tensor: Tensor) => boolean;
  regionOf: (tensor: Tensor) => Region;
}

/** Merges neighbouring axes that every load walks as one, so that the inner loop is long. */
function collapse(
  shape: Shape,
  instructions: readonly Instruction[],
): Pick<Fusion, 'shape' | 'instructions'> {
  const allStrides = instructions.flatMap((instruction) =>
    instruction.kind === 'load' ? [instruction.strides] : [],
  );
  const lengths: number[] = [];
  const axes: number[] = [];
  shape.forEach((length, axis) => {
    if (length === 1) return;
    const last = axes.length - 1;
    if (last >= 0 && allStrides.every((strides) => strides[axes[last]] === strides[axis] * length)) {
      lengths[last] *= length;
      axes[last] = axis;
    } else {
      lengths.push(length);
      axes.push(axis);
    }
  });
  const isScalar = axes.length === 0;
  return {
    shape: isScalar ? [1] : lengths,
    instructions: instructions.map((instruction) =>
      instruction.kind === 'load'
        ? { ...instruction, strides: isScalar ? [0] : axes.map((axis) => instruction.strides[axis]) }
        : instruction,
    ),
  };
}

/** One loop that computes `nodes` and stores the given results. */
export function fuse(nodes: readonly Node[], results: ReadonlyMap<Tensor, Region>, memory: Memory): Fusion {
  const { shape } = nodes[0].outputs[0];
  const instructions: Instruction[] = [];
  const values = new Map<Tensor, number>();

  const instructionFor = (tensor: Tensor): Instruction => {
    const { op, inputs } = tensor.node;
    const load = (region: Region, strides: readonly number[]): Instruction => ({
      kind: 'load',
      region,
      strides: broadcastStrides(tensor.shape, strides, shape),
    });
    if (!memory.isGiven(tensor)) {
      if (op.form.kind === 'literal') return op.form;
      if (op.form.kind === 'view') {
        const source = memory.regionOf(inputs[0]);
        return load({ ...source, offset: source.offset + op.form.offset }, op.form.strides);
      }
    }
    return load(memory.regionOf(tensor), stridesOf(tensor.shape));
  };
  const define = (tensor: Tensor, instruction: Instruction): number => {
    values.set(tensor, instructions.length);
    return instructions.push(instruction) - 1;
  };
  const valueOf = (tensor: Tensor): number => values.get(tensor) ?? define(tensor, instructionFor(tensor));

  for (const { op, inputs, outputs } of nodes) {
    if (op.form.kind !== 'lanewise') continue;
    define(outputs[0], { kind: 'apply', formula: op.form.formula, operands: inputs.map(valueOf) });
  }
  const stores = [...results].map(([tensor, region]) => ({ value: valueOf(tensor), region }));
  return { ...collapse(shape, instructions), stores };
}

/** Writes a fusion's arithmetic in a back end's code, and returns the value of each instruction. */
export function emitInstructions<V>(
  fusion: Fusion,
  lanes: Lanes<V>,
  read: (instruction: Exclude<Instruction, { kind: 'apply' }>) => V,
): V[] {
  const values: V[] = [];
  for (const instruction of fusion.instructions) {
    values.push(
      instruction.kind === 'apply'
        ? instruction.formula(lanes, ...instruction.operands.map((operand) => values[operand]))
        : read(instruction),
    );
  }
  return values;
}
