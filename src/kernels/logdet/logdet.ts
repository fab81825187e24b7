// R(ρ) = log det(I + ρ B) for a symmetric B with a zero diagonal and its spectrum in [−1, 1], such as
// D^-½ A D^-½. The spectrum is summarised once; after that R and its gradient cost almost nothing.
import {
  add,
  compile,
  evaluate,
  mul,
  rademacher,
  randomKey,
  scan,
  split,
  square,
  sum,
  tensor,
  type Backend,
  type Tensor,
} from '../../engine';
import type { SparseMatrix } from '../message-passing/pattern';
import { sparseProduct } from '../message-passing/sparse';
import { eigenvalues } from './eigenvalues';
import { lanczos, lanczosRule, probesFor } from './lanczos';
import { powerSeries, quadratureSum } from './sums';
import type { Quadrature } from './tridiagonal';

export type LogDetMethod = 'eigen' | 'lanczos' | 'series';

/** R(ρ) = Σ weights · log(1 + ρ nodes) + Σ_k coefficients[k] ρᵏ. */
export interface Spectrum extends Quadrature {
  coefficients: number[];
}

/** Beyond this, the dense matrix passes 550 MiB and its reduction takes many minutes. */
export const MOST_NODES_FOR_EIGENVALUES = 12_000;
const SERIES_TERMS = 50;
const LANCZOS_STEPS = 40;
const PROBES_AT_ONCE = 12;

export function logDetMethodFor(nodes: number): LogDetMethod {
  return nodes <= 2500 ? 'eigen' : 'lanczos';
}

function clampToUnit(values: readonly number[]): number[] {
  return values.map((value) => Math.max(-1, Math.min(1, value)));
}

/** R(ρ) ≈ Σ_k (−1)^(k+1) ρᵏ T_k / k, where `traces[k − 1]` is T_k = tr Bᵏ. T_1 is known to be 0. */
export function seriesSpectrum(traces: readonly number[]): Spectrum {
  return {
    nodes: [],
    weights: [],
    coefficients: [0, ...traces.map((trace, i) => (i === 0 ? 0 : ((-1) ** i * trace) / (i + 1)))],
  };
}

/** The most that cutting the series off can change R(ρ). */
export function seriesErrorBound(nodes: number, rho: number): number {
  let tail = -Math.log1p(-Math.abs(rho));
  for (let k = 1; k <= SERIES_TERMS; k++) tail -= Math.abs(rho) ** k / k;
  return nodes * Math.max(0, tail);
}

async function estimateTraces(backend: Backend, matrix: SparseMatrix, seed: number): Promise<number[]> {
  const size = matrix.pattern.rows;
  // The paper's 1000 probes. The error per node falls with the size, so a huge graph needs fewer.
  const batches = Math.ceil(Math.min(1000, 1e8 / size) / PROBES_AT_ONCE);
  const start = { key: randomKey(seed, 'trace probes'), totals: tensor(new Float64Array(SERIES_TERMS)) };
  using program = await compile(backend, start, ({ key, totals }) => {
    const [next, draw] = split(key);
    const probes = rademacher(draw, [size, PROBES_AT_ONCE]);
    const multiply = (power: Tensor): { carry: Tensor; output: Tensor } => {
      const higher = sparseProduct(matrix, power);
      return { carry: higher, output: sum(mul(probes, higher)) };
    };
    return {
      state: {
        key: next,
        totals: add(totals, scan(multiply, probes, undefined, { length: SERIES_TERMS }).outputs),
      },
    };
  });
  await program.run(batches);
  return Array.from(
    await program.read((state) => state.totals),
    (total) => total / (batches * PROBES_AT_ONCE),
  );
}

async function lanczosSpectrum(backend: Backend, matrix: SparseMatrix, seed: number): Promise<Spectrum> {
  const size = matrix.pattern.rows;
  const probes = rademacher(randomKey(seed, 'Lanczos probes'), [size, probesFor(size, 4 * PROBES_AT_ONCE)]);
  const { bands, secondTrace } = await evaluate(backend, {
    bands: lanczos((block) => sparseProduct(matrix, block), probes, LANCZOS_STEPS),
    secondTrace: sum(square(matrix.values)),
  });
  const { nodes, weights } = lanczosRule(bands);
  const moment = (power: number): number =>
    nodes.reduce((total, node, i) => total + weights[i] * node ** power, 0);
  // tr B = 0 and tr B² are known, so the probes' errors in the first two terms of R can be taken out.
  return {
    nodes: clampToUnit(nodes),
    weights,
    coefficients: [0, -moment(1), (moment(2) - secondTrace[0]) / 2],
  };
}

export async function summariseSpectrum(
  backend: Backend,
  matrix: SparseMatrix,
  method: LogDetMethod,
  seed: number,
): Promise<Spectrum> {
  if (method === 'series') return seriesSpectrum(await estimateTraces(backend, matrix, seed));
  if (method === 'lanczos') return lanczosSpectrum(backend, matrix, seed);
  const nodes = clampToUnit(await eigenvalues(matrix));
  return { nodes, weights: nodes.map(() => 1), coefficients: [] };
}

/** R at each entry of `rho`. */
export function logDet({ nodes, weights, coefficients }: Spectrum, rho: Tensor): Tensor {
  return add(
    nodes.length > 0 ? quadratureSum(rho, { nodes: tensor(nodes), weights: tensor(weights) }) : 0,
    coefficients.length > 0 ? powerSeries(rho, coefficients) : 0,
  );
}
