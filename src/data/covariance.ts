export interface CovarianceRoot {
  /** Lower triangular, with a zero column for each direction without variance. */
  root: number[][];
  /** The first row at which the matrix proves singular, and at which it proves indefinite. */
  singularAt?: number;
  indefiniteAt?: number;
}

const TOLERANCE = 1e-12;

/** The Cholesky factor of a small matrix on the host, to check it and to simulate from it. */
export function covarianceRoot(cov: readonly (readonly number[])[]): CovarianceRoot {
  const result: CovarianceRoot = { root: cov.map((row) => row.map(() => 0)) };
  result.root.forEach((row, i) => {
    for (let j = 0; j <= i; j++) {
      const other = result.root[j];
      let rest = cov[i][j];
      for (let k = 0; k < j; k++) rest -= row[k] * other[k];
      const size = Math.sqrt(Math.abs(cov[i][i] * cov[j][j]));
      if (j === i && rest > TOLERANCE * size) row[j] = Math.sqrt(rest);
      else if (j < i && other[j] > 0) row[j] = rest / other[j];
      else if (Math.abs(rest) <= 1e-6 * size) result.singularAt ??= j;
      else result.indefiniteAt ??= i;
    }
  });
  return result;
}
