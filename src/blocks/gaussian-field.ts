// The posterior of a Gaussian field with a sparse precision P, by conjugate gradients alone.
import { HostRandom, randomKey, type Backend, type Tensor, type Tree } from '../engine';
import { ConjugateGradients, type LinearSystem } from '../kernels';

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
  private readonly meanSolver: ConjugateGradients<Inputs>;
  private readonly drawSolver: ConjugateGradients<{ inputs: Inputs; key: Tensor }>;

  private constructor(rows: number, meanSolver: typeof this.meanSolver, drawSolver: typeof this.drawSolver) {
    this.rows = rows;
    this.meanSolver = meanSolver;
    this.drawSolver = drawSolver;
  }

  static async compile<Inputs extends Tree>(
    backend: Backend,
    inputs: Inputs,
    rows: number,
    system: FieldSystem<Inputs>,
  ): Promise<GaussianField<Inputs>> {
    const precise = { precise: true };
    const [meanSolver, drawSolver] = await Promise.all([
      ConjugateGradients.compile(backend, inputs, [rows, 1], system, precise),
      ConjugateGradients.compile(
        backend,
        { inputs, key: randomKey(0) },
        [rows, DRAWS_AT_ONCE],
        (given) => system(given.inputs, { key: given.key, width: DRAWS_AT_ONCE }),
        precise,
      ),
    ]);
    return new GaussianField(rows, meanSolver, drawSolver);
  }

  set(...assignments: Assignment<Inputs>[]): void {
    for (const [select, values] of assignments) {
      this.meanSolver.set(select, values);
      this.drawSolver.set(({ inputs }) => select(inputs), values);
    }
  }

  async mean(tolerance = MEAN_TOLERANCE): Promise<{ x: Float64Array; converged: boolean }> {
    return this.meanSolver.solve({ tolerance });
  }

  /** The variance is the mean square of `draws` deviations. A draft takes one batch of them, roughly solved. */
  async posterior(draws: number, seed: number, isDraft = false, kept = 1): Promise<FieldPosterior> {
    const mean = await this.mean(isDraft ? DRAW_TOLERANCE : MEAN_TOLERANCE);
    const count = isDraft ? Math.min(draws, DRAWS_AT_ONCE) : Math.max(draws, kept);
    const random = new HostRandom(seed, 'posterior draws');
    const variance = new Float64Array(this.rows);
    const deviations: Float64Array[] = [];
    let { converged } = mean;
    for (let done = 0; done < count; done += DRAWS_AT_ONCE) {
      this.drawSolver.set(
        ({ key }) => key,
        [0, 1].map(() => Math.floor(random.uniform(0, 2 ** 32))),
      );
      const batch = await this.drawSolver.solve({ tolerance: isDraft ? DRAFT_TOLERANCE : DRAW_TOLERANCE });
      const used = Math.min(DRAWS_AT_ONCE, count - done);
      for (let row = 0; row < this.rows; row++) {
        for (let j = 0; j < used; j++) variance[row] += batch.x[row * DRAWS_AT_ONCE + j] ** 2 / count;
      }
      for (let j = 0; j < used && deviations.length < kept; j++)
        deviations.push(variance.map((_, row) => batch.x[row * DRAWS_AT_ONCE + j]));
      converged &&= batch.converged;
    }
    return { mean: mean.x, variance, deviations, warnings: converged ? [] : [NOT_CONVERGED] };
  }

  [Symbol.dispose](): void {
    this.meanSolver[Symbol.dispose]();
    this.drawSolver[Symbol.dispose]();
  }
}
