// Series with exact reference outputs from statsmodels, found in CREDENCE_DATA_DIR.
import { localFile } from './local-file';

const REFERENCES = {
  nile: { bytes: 18_689, sha256: '627471bfdba544021891c119c340ce1ab32d51f9d82234b78723944cdb1b4450' },
  nileWithGaps: { bytes: 17_306, sha256: 'c0f073d2b7375158e0be5154d5f2be6ef583a03bbf6b83fa64c4215d2bc3ae49' },
  macro: { bytes: 105_321, sha256: '6331f1e7e145203339d4572c6a361fdaa53b4a5c6db6c1d8c924f5c33822ee9c' },
  co2: { bytes: 300_597, sha256: 'c8a2e9cddb73949940d2afb137ec24ce973e18dd676aa6acb586743177560dd5' },
};

export interface KalmanReference {
  /** A row for each time; null at a gap. */
  y: (number | null)[][];
}

export async function kalmanReference(name: keyof typeof REFERENCES): Promise<KalmanReference> {
  return JSON.parse(new TextDecoder().decode(await localFile(name, REFERENCES[name]))) as KalmanReference;
}

export function seriesCsv(names: readonly string[], { y }: KalmanReference): string {
  return [['time', ...names], ...y.map((row, t) => [t, ...row.map((value) => value ?? '')])].join('\n');
}

export const NILE_MODEL = {
  states: ['level'],
  parameters: { R: { start: 1e4, learn: true }, Q: { start: 1e3, learn: true } },
  transition: { level: 'level' },
  observation: { volume: 'level' },
  processCov: [['Q']],
  observationCov: [['R']],
  initial: { level: { mean: 0 } },
  initialCov: [[1e7]],
};
