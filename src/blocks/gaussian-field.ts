// The posterior of a Gaussian field with a sparse precision P, by conjugate gradients alone.
import { HostRandom, randomKey, type Backend, type Tensor, type Tree } from '../engine';
import { ConjugateGradients, SolverOnCall, type LinearSystem } from '../kernels';

/** The system for the mean when there is no key, and with one, for `width` draws from N(0, P⁻¹). */
export type FieldSystem<Inputs> = (inputs: Inputs, draws?: { key: Tensor; width: number }) => LinearSystem;

export interface FieldPosterior {
  mean: Float64Array;
  variance: Float64Array;
  /** Joint draws about the mean. */
  deviations: Float64Array[];
  warnings: string[];
}

/** Few enough columns to stay in the processor's cache. */
const DRAWS_AT_ONCE = 20;
/** One vector of float32, which is precise enough for a draw. It takes a tenth of the memory. */
const LEAN_DRAWS_AT_ONCE = 4;
const MEAN_TOLERANCE = 1e-7;
/** Far below the sampling error of any number of draws in use. */
const DRAW_TOLERANCE = 1e-4;
const DRAFT_TOLERANCE = 1e-3;

export const NOT_CONVERGED =
  'Conjugate gradients stopped short of full accuracy, so the predictions are approximate. The wasm back end solves in float64.';

type Assignment<Inputs> = [select: (inputs: Inputs) => Tensor, values: ArrayLike<number>];

/** Perturbation sampling (Papandreou and Yuille, 2010): if b ~ N(0, P), then P⁻¹ b ~ N(0, P⁻¹). */
export class GaussianField<Inputs extends Tree> {
  private readonly rows: number;
  private readonly drawsAtOnce: number;
  private readonly meanSolver: SolverOnCall<Inputs>;
  private readonly drawSolver: SolverOnCall<{ inputs: Inputs; key: Tensor }>;

  private constructor(
    backend: Backend,
    inputs: Inputs,
    rows: number,
    system: FieldSystem<Inputs>,
    isLean: boolean,
  ) {
    const width = isLean ? LEAN_DRAWS_AT_ONCE : DRAWS_AT_ONCE;
    this.rows = rows;
    this.drawsAtOnce = width;
    this.meanSolver = new SolverOnCall(
      inputs,
      (blank) => ConjugateGradients.compile(backend, blank, [rows, 1], system, { precise: true }),
      isLean,
    );
    this.drawSolver = new SolverOnCall(
      { inputs, key: randomKey(0) },
      (blank) =>
        ConjugateGradients.compile(
          backend,
          blank,
          [rows, width],
          (given) => system(given.inputs, { key: given.key, width }),
          { precise: !isLean },
        ),
      isLean,
    );
  }

  /** A lean field takes few draws at once, and holds no device memory between solves. */
  static async compile<Inputs extends Tree>(
    backend: Backend,
    inputs: Inputs,
    rows: number,
    system: FieldSystem<Inputs>,
    { isLean = false } = {},
  ): Promise<GaussianField<Inputs>> {
    const field = new GaussianField(backend, inputs, rows, system, isLean);
    if (!isLean)
      await Promise.all([field.meanSolver, field.drawSolver].map((solver) => solver.use(async () => {})));
    return field;
  }

  set(...assignments: Assignment<Inputs>[]): void {
    for (const [select, values] of assignments) {
      this.meanSolver.set(select, values);
      this.drawSolver.set(({ inputs }) => select(inputs), values);
    }
  }

  async mean(tolerance = MEAN_TOLERANCE): Promise<{ x: Float64Array; converged: boolean }> {
    return this.meanSolver.use((solver) => solver.solve({ tolerance }));
  }

  /** The variance is the mean square of `draws` deviations. A draft takes one batch of them, roughly solved. */
  async posterior(draws: number, seed: number, isDraft = false, kept = 1): Promise<FieldPosterior> {
    const mean = await this.mean(isDraft ? DRAW_TOLERANCE : MEAN_TOLERANCE);
    const width = this.drawsAtOnce;
    const count = isDraft ? Math.min(draws, width) : Math.max(draws, kept);
    const random = new HostRandom(seed, 'posterior draws');
    const variance = new Float64Array(this.rows);
    const deviations: Float64Array[] = [];
    let { converged } = mean;
    await this.drawSolver.use(async (solver) => {
      let spare: Float64Array | undefined;
      for (let done = 0; done < count; done += width) {
        solver.set(
          ({ key }) => key,
          [0, 1].map(() => Math.floor(random.uniform(0, 2 ** 32))),
        );
        const batch = await solver.solve({ tolerance: isDraft ? DRAFT_TOLERANCE : DRAW_TOLERANCE, spare });
        spare = batch.x;
        const used = Math.min(width, count - done);
        for (let row = 0; row < this.rows; row++) {
          for (let j = 0; j < used; j++) variance[row] += batch.x[row * width + j] ** 2 / count;
        }
        for (let j = 0; j < used && deviations.length < kept; j++)
          deviations.push(variance.map((_, row) => batch.x[row * width + j]));
        converged &&= batch.converged;
      }
    });
    return { mean: mean.x, variance, deviations, warnings: converged ? [] : [NOT_CONVERGED] };
  }

  [Symbol.dispose](): void {
    this.meanSolver[Symbol.dispose]();
    this.drawSolver[Symbol.dispose]();
  }
}
