import { mapTree, placeholder, type Tensor, type Tree } from '../../engine';
import type { ConjugateGradients } from './conjugate-gradients';

type Select<Inputs> = (inputs: Inputs) => Tensor;

/**
 * A solver that is compiled when it is first needed. A lean one is dropped after each use and keeps only its
 * inputs: beside a large solve, compiling takes no time, and idle solvers would fill the memory.
 */
export class SolverOnCall<Inputs extends Tree> {
  private readonly compile: () => Promise<ConjugateGradients<Inputs>>;
  private readonly isLean: boolean;
  /** A tensor of its own for each input, to tell them apart. */
  private readonly names: Inputs;
  private readonly assigned = new Map<Tensor, [Select<Inputs>, ArrayLike<number>]>();
  private solver: ConjugateGradients<Inputs> | undefined;

  constructor(
    inputs: Inputs,
    compile: (inputs: Inputs) => Promise<ConjugateGradients<Inputs>>,
    isLean: boolean,
  ) {
    this.compile = () => compile(inputs);
    this.isLean = isLean;
    this.names = mapTree(inputs, placeholder);
  }

  /** The values are read at the next use, not copied now. */
  set(select: Select<Inputs>, values: ArrayLike<number>): void {
    this.assigned.set(select(this.names), [select, values]);
  }

  async use<Result>(work: (solver: ConjugateGradients<Inputs>) => Promise<Result>): Promise<Result> {
    const solver = (this.solver ??= await this.compile());
    try {
      for (const [select, values] of this.assigned.values()) solver.set(select, values);
      return await work(solver);
    } finally {
      if (this.isLean) this[Symbol.dispose]();
    }
  }

  [Symbol.dispose](): void {
    this.solver?.[Symbol.dispose]();
    this.solver = undefined;
  }
}
