import shader from '../../../shaders/common/map-rows.wgsl?raw';
import interpreter from '../../../shaders/common/tape.wgsl?raw';
import {
  backpropagate,
  concat,
  full,
  placeholder,
  pullback,
  reshape,
  showShape,
  sizeOf,
  slice,
  sumTo,
  trace,
  type KernelContext,
  type Tensor,
} from '../../engine';
import { SparsePattern } from '../message-passing/pattern';
import twin from './map-rows.as?wasm';
import { recordTape, rowsInBundle, type Tape } from './tape';

/** Elementwise ops on scalar tensors. `undefined` is a zero that costs nothing. */
export type ScalarEquations = (row: Tensor[], given: Tensor[]) => (Tensor | undefined)[];

const scalars = (count: number): Tensor[] =>
  Array.from({ length: count }, () => placeholder({ shape: [], dtype: 'float' }));

/** ∂output/∂input for each output, from the engine's gradients. Structural zeros are `undefined`. */
export function partialsOf(
  outputs: readonly (Tensor | undefined)[],
  inputs: readonly Tensor[],
): (Tensor | undefined)[][] {
  return outputs.map((output) =>
    output ? backpropagate([output], [full([], 1)], inputs) : inputs.map(() => undefined),
  );
}

/** Scalar equations that are applied to every row of a tensor in one kernel. It can be differentiated to any order. */
export class RowFunction {
  readonly width: number;
  readonly outputCount: number;
  private readonly equations: ScalarEquations;
  private readonly row: Tensor[];
  private readonly given: Tensor[];
  private readonly outputs: (Tensor | undefined)[];
  private readonly cache: {
    tape?: Tape;
    pulled?: RowFunction;
    dense?: RowFunction;
    sparse?: { pattern: SparsePattern; withSlopes: RowFunction };
  } = {};

  /** `givenCount` values, such as the time and the parameters, are the same for all rows. */
  constructor(width: number, givenCount: number, equations: ScalarEquations) {
    this.width = width;
    this.equations = equations;
    this.row = scalars(width);
    this.given = scalars(givenCount);
    this.outputs = equations(this.row, this.given);
    this.outputCount = this.outputs.length;
  }

  get tape(): Tape {
    return (this.cache.tape ??= recordTape(this.outputs, this.row, this.given));
  }

  /** Where the Jacobian is not zero, and the function that gives the outputs followed by those entries. */
  get sparseJacobian(): { pattern: SparsePattern; withSlopes: RowFunction } {
    if (this.cache.sparse) return this.cache.sparse;
    const columns = partialsOf(this.outputs, this.row).map((partials) =>
      partials.flatMap((partial, j) => (partial ? [j] : [])),
    );
    const rowStart = new Uint32Array(columns.length + 1);
    columns.forEach((entries, i) => (rowStart[i + 1] = rowStart[i] + entries.length));
    const withSlopes = this.derived((outputs, row) => [
      ...outputs,
      ...partialsOf(outputs, row).flat().filter(Boolean),
    ]);
    // An output and its slopes share their terms, which need registers for as long as they are apart.
    const order = columns.flatMap((entries, i) => [
      i,
      ...entries.map((_, e) => columns.length + rowStart[i] + e),
    ]);
    withSlopes.cache.tape = recordTape(withSlopes.outputs, withSlopes.row, withSlopes.given, order);
    return (this.cache.sparse = {
      pattern: new SparsePattern(rowStart, Uint32Array.from(columns.flat()), this.width),
      withSlopes,
    });
  }

  /** [..., width] to [..., outputs]. */
  apply(rows: Tensor, values: Tensor): Tensor {
    const { width, outputCount, tape } = this;
    if (rows.shape.at(-1) !== width || values.size !== this.given.length) {
      throw new Error(
        `Equations in ${width} and ${this.given.length} values cannot take ${showShape(rows.shape)} and ${showShape(values.shape)}`,
      );
    }
    const count = sizeOf(rows.shape.slice(0, -1));
    const lower = ({ plan, inputs: [x, given, code, constants], outputs: [result] }: KernelContext): void => {
      const { instructions, registerCount } = tape;
      const isGpu = plan.target.name === 'webgpu';
      const registers = plan.allocate(registerCount * (isGpu ? count : rowsInBundle(plan)));
      const args = {
        code,
        instructions,
        constants,
        given,
        registers,
        x,
        result,
        rows: count,
        width,
        outputs: outputCount,
      };
      plan.launch({
        shader: shader + interpreter,
        threads: outputCount && count,
        twin: [twin, 'mapRows'],
        args: isGpu ? { ...args, registerCount } : args,
      });
    };
    const gradient = pullback((g, [x, given]) => {
      const both = this.pulledBack.apply(concat([x, g], -1), given);
      return [slice(both, 0, width, -1), sumTo(slice(both, width, width + given.size, -1), given.shape)];
    });
    return trace(
      { name: 'mapRows', form: { kind: 'kernel', lower }, gradient },
      [rows, values, tape.code, tape.constants],
      rows.shape.with(-1, outputCount),
    );
  }

  /** [..., width] to [..., outputs, width]. */
  jacobian(rows: Tensor, values: Tensor): Tensor {
    this.cache.dense ??= this.derived((outputs, row) => partialsOf(outputs, row).flat());
    return reshape(this.cache.dense.apply(rows, values), rows.shape.toSpliced(-1, 0, this.outputCount));
  }

  private derived(
    change: (outputs: (Tensor | undefined)[], row: Tensor[]) => (Tensor | undefined)[],
  ): RowFunction {
    return new RowFunction(this.width, this.given.length, (row, given) =>
      change(this.equations(row, given), row),
    );
  }

  /** From a row and its outputs' cotangents to the cotangents of the row and the given values. */
  private get pulledBack(): RowFunction {
    return (this.cache.pulled ??= new RowFunction(
      this.width + this.outputCount,
      this.given.length,
      (both, given) => {
        const row = both.slice(0, this.width);
        const outputs = this.equations(row, given);
        const present = [...outputs.keys()].filter((i) => outputs[i]);
        return backpropagate(
          outputs.filter((output) => output !== undefined),
          present.map((i) => both[this.width + i]),
          [...row, ...given],
        );
      },
    ));
  }
}
