import { applyOp, evaluate, wasmBackend, type KernelContext } from '../../engine';
import type { SparseMatrix } from '../message-passing/pattern';
import twin from './householder.as?wasm';
import { tridiagonalSpectrum } from './tridiagonal';

/**
 * All eigenvalues of a symmetric matrix of norm at most 1, in O(n³) time and 4n² bytes.
 * This needs float64, so it runs in WebAssembly whichever back end trains.
 */
export async function eigenvalues({ pattern, values: entries }: SparseMatrix): Promise<number[]> {
  const n = pattern.rows;
  const lower = ({
    plan,
    inputs: [values, rowStart, column],
    outputs: [diagonal, offDiagonal],
  }: KernelContext): void => {
    const workspace = {
      matrix: plan.allocate((n * (n + 1)) / 2),
      vectors: plan.allocate(4 * n),
      remaining: plan.allocate(1, 'uint'),
    };
    plan.launch({ threads: n, twin: [twin, 'start'], args: { rowStart, column, values, ...workspace, n } });
    plan.repeat(n, () =>
      plan.launch({ threads: n, twin: [twin, 'reflect'], args: { ...workspace, diagonal, offDiagonal, n } }),
    );
  };
  const band = { shape: [n], dtype: 'float' } as const;
  const bands = applyOp(
    { name: 'tridiagonalise', form: { kind: 'kernel', lower } },
    [entries, ...pattern.tensors],
    [band, band],
  );
  const [diagonal, offDiagonal] = await evaluate(wasmBackend('float64'), bands);
  return tridiagonalSpectrum(diagonal, offDiagonal.subarray(1)).nodes;
}
