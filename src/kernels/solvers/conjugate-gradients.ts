import {
  add,
  compile,
  div,
  iterate,
  less,
  mul,
  sub,
  sum,
  where,
  zeros,
  type Backend,
  type Program,
  type Tensor,
  type Tree,
} from '../../engine';

/** P x = b for a symmetric positive definite P, with a right side in each column. */
export interface LinearSystem {
  apply: (block: Tensor) => Tensor;
  /** b − P x. Write it so that large terms cancel before they are scaled: it limits the accuracy. */
  residual: (x: Tensor) => Tensor;
  /** Roughly the diagonal of P, as [rows, 1] or [rows, columns]. Positive. */
  diagonal: Tensor;
}

export interface SolveOptions {
  /** The relative accuracy to aim for. Below 1e-4, the solution is refined from its true residual. */
  tolerance: number;
  start?: Float64Array;
  /** An earlier solution that is no longer needed, and may be written over. */
  spare?: Float64Array;
}

export interface Solution {
  x: Float64Array;
  iterations: number;
  converged: boolean;
}

type Iterate = { step: Tensor; residual: Tensor; direction: Tensor; energy: Tensor };
type Round<Inputs extends Tree> = { inputs: Inputs; inverseDiagonal: Tensor; goal: Tensor; current: Iterate };

/** How far one round may cut the residual before float32 rounding makes its recurrence drift. */
const ROUND_REDUCTION = 1e-4;
const MOST_ROUNDS = 8;
const ITERATIONS_PER_RUN = 10;

/** One preconditioned step. A column that has met its goal is frozen, which avoids 0/0. */
function conjugateStep(
  system: LinearSystem,
  { inverseDiagonal, goal }: Round<Tree>,
  current: Iterate,
): Iterate {
  const isActive = less(goal, current.energy);
  const image = system.apply(current.direction);
  const curvature = sum(mul(current.direction, image), 0);
  const length = where(mul(isActive, less(0, curvature)), div(current.energy, curvature), 0);
  const residual = sub(current.residual, mul(length, image));
  const preconditioned = mul(residual, inverseDiagonal);
  const energy = sum(mul(residual, preconditioned), 0);
  return {
    step: add(current.step, mul(length, current.direction)),
    residual,
    direction: add(preconditioned, mul(where(isActive, div(energy, current.energy), 0), current.direction)),
    energy,
  };
}

/** The largest entry of `step` over that of x, in the column where this is worst. */
function relativeSize(step: Float64Array, x: Float64Array, columns: number): number {
  const largest = (values: Float64Array): Float64Array => {
    const sizes = new Float64Array(columns);
    values.forEach((value, i) => (sizes[i % columns] = Math.max(sizes[i % columns], Math.abs(value))));
    return sizes;
  };
  const scales = largest(x);
  return Math.max(...largest(step).map((size, j) => (size === 0 ? 0 : size / scales[j])));
}

/**
 * Batched conjugate gradients with a diagonal preconditioner and iterative refinement.
 * It is compiled once; `set` changes the system's inputs between solves.
 */
export class ConjugateGradients<Inputs extends Tree> {
  private readonly opening: Program<
    { inputs: Inputs; x: Tensor },
    Omit<Iterate, 'step'> & { inverseDiagonal: Tensor }
  >;
  private readonly round: Program<Round<Inputs>, undefined>;
  private readonly shape: readonly [number, number];
  /** Its arrays serve every round: a browser may let a gigabyte of large ones lie before it collects them. */
  private opened: Awaited<ReturnType<typeof this.opening.output>> | undefined;

  private constructor(
    opening: typeof this.opening,
    round: typeof this.round,
    shape: readonly [number, number],
  ) {
    this.opening = opening;
    this.round = round;
    this.shape = shape;
  }

  static async compile<Inputs extends Tree>(
    backend: Backend,
    inputs: Inputs,
    shape: readonly [rows: number, columns: number],
    systemFor: (inputs: Inputs) => LinearSystem,
    options?: { precise: boolean },
  ): Promise<ConjugateGradients<Inputs>> {
    const block = zeros(shape);
    const perColumn = zeros([shape[1]]);
    const opening = await compile(
      backend,
      { inputs, x: block },
      (state) => {
        const system = systemFor(state.inputs);
        const residual = system.residual(state.x);
        const inverseDiagonal = div(1, system.diagonal);
        const direction = mul(residual, inverseDiagonal);
        return {
          state,
          output: { residual, direction, inverseDiagonal, energy: sum(mul(residual, direction), 0) },
        };
      },
      options,
    );
    const current = { step: block, residual: block, direction: block, energy: perColumn };
    const inverseDiagonal = zeros(systemFor(inputs).diagonal.shape);
    const round = await compile<Round<Inputs>>(
      backend,
      { inputs, inverseDiagonal, goal: perColumn, current },
      (state) => {
        const system = systemFor(state.inputs);
        const next = iterate(
          ITERATIONS_PER_RUN,
          (previous) => conjugateStep(system, state, previous),
          state.current,
        );
        return { state: { ...state, current: next } };
      },
      options,
    );
    return new ConjugateGradients(opening, round, shape);
  }

  set(select: (inputs: Inputs) => Tensor, values: ArrayLike<number>): void {
    this.opening.write((state) => select(state.inputs), values);
    this.round.write((state) => select(state.inputs), values);
  }

  async solve({ tolerance, start, spare }: SolveOptions): Promise<Solution> {
    const [rows, columns] = this.shape;
    const x = start?.slice() ?? new Float64Array(rows * columns);
    if (!start && tolerance >= ROUND_REDUCTION) return this.correct(x, tolerance, spare);
    let iterations = 0;
    let change = Infinity;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const correction = await this.correct(x, Math.max(tolerance, ROUND_REDUCTION));
      correction.x.forEach((value, i) => (x[i] += value));
      iterations += correction.iterations;
      if (!correction.converged || tolerance >= ROUND_REDUCTION)
        return { x, iterations, converged: correction.converged };
      const previous = change;
      change = relativeSize(correction.x, x, columns);
      // A correction that no longer shrinks is rounding noise.
      if (change <= tolerance || change > previous / 2) break;
    }
    return { x, iterations, converged: change <= 10 * ROUND_REDUCTION };
  }

  [Symbol.dispose](): void {
    this.opening[Symbol.dispose]();
    this.round[Symbol.dispose]();
  }

  /** Solves P step = b − P x, until the residual has fallen by `reduction`. */
  private async correct(x: Float64Array, reduction: number, spare?: Float64Array): Promise<Solution> {
    const { opening, round } = this;
    opening.write((state) => state.x, x);
    await opening.run();
    const opened = (this.opened = await opening.output(this.opened));
    const goal = opened.energy.map((energy) => Math.max(energy * reduction ** 2, 1e-30));
    round.write((state) => state.goal, goal);
    round.write((state) => state.inverseDiagonal, opened.inverseDiagonal);
    round.write((state) => state.current.step, new Float64Array(x.length));
    for (const name of ['residual', 'direction', 'energy'] as const)
      round.write((state) => state.current[name], opened[name]);

    const limit = Math.min(5 * this.shape[0] + 100, 10_000);
    let { energy } = opened;
    let iterations = 0;
    // A little slack, because the device holds the goal in its own precision.
    const isMet = (): boolean => energy.every((value, j) => value <= 1.001 * goal[j]);
    while (!isMet() && iterations < limit && energy.every(Number.isFinite)) {
      await round.run();
      energy = await round.read((state) => state.current.energy);
      iterations += ITERATIONS_PER_RUN;
    }
    return { x: await round.read((state) => state.current.step, spare), iterations, converged: isMet() };
  }
}
