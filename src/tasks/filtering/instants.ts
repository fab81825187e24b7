// Rows with equal times are several readings of one state. A filter sees them as one row with more sensors.
import type { StateSpaceModel } from '../../data/model/model';
import type { FilterData, Track } from './types';

/** Past this, a time that repeats is more likely a coarse clock than so many readings at once. */
const MOST_ROWS_AT_ONE_TIME = 8;

/** Stacked readings would share a mixture's component or a Student-t's scale, and so not be separate updates. */
function canShareTimes({ measurement }: StateSpaceModel): boolean {
  return measurement.kind === 'gaussian' || measurement.kind === 'poisson';
}

/** The rows of each instant. */
export function instantsOf({
  model,
  series: { values, controls },
}: Pick<FilterData, 'model' | 'series'>): number[][] {
  const instants: number[][] = [];
  values.forEach((time, row) => {
    const isSame =
      time === values[row - 1] &&
      controls.every((control) => control.values[row] === control.values[row - 1]);
    if (isSame && canShareTimes(model)) instants[instants.length - 1].push(row);
    else instants.push([row]);
  });
  return widest(instants) > MOST_ROWS_AT_ONE_TIME ? Array.from(values, (_, row) => [row]) : instants;
}

export function widest(instants: readonly number[][]): number {
  return instants.reduce((most, { length }) => Math.max(most, length), 1);
}

/** Every sensor `copies` times over, with independent noise. */
export function withRepeatedSensors(model: StateSpaceModel, copies: number): StateSpaceModel {
  if (copies === 1) return model;
  const repeated = <T>(items: readonly T[]): T[] => Array.from({ length: copies }, () => items).flat();
  const p = model.observation.length;
  const components = model.measurement.components.map(({ weight, mean, cov }) => ({
    weight,
    mean: repeated(mean),
    cov: repeated(cov).map((row, i) =>
      repeated(row).map((entry, j) => (Math.floor(i / p) === Math.floor(j / p) ? entry : 0)),
    ),
  }));
  const measurement = { ...model.measurement, components, skew: repeated(model.measurement.skew) };
  return { ...model, observation: repeated(model.observation), measurement };
}

/** Gives each row of the series the estimate of its instant. The instant's evidence goes to its first row. */
export function byRow(
  track: Track,
  instants: readonly number[][],
  { states, observation }: StateSpaceModel,
): Track {
  if (widest(instants) === 1) return track;
  const [n, p] = [states.length, observation.length];
  const spread = (rows: Track['rows']): Track['rows'] =>
    rows.flatMap((row, i) =>
      instants[i].map((_, copy) => ({
        ...row,
        fitted: row.fitted.subarray(0, p),
        fittedVariance: row.fittedVariance.subarray(0, p),
        diagnostics:
          copy > 0 && row.diagnostics.logEvidence
            ? { ...row.diagnostics, logEvidence: Float64Array.of(0) }
            : row.diagnostics,
      })),
    );
  const paths = track.paths?.map((path) =>
    Float64Array.from(
      instants.flatMap((rows, i) => rows.flatMap(() => [...path.subarray(i * n, (i + 1) * n)])),
    ),
  );
  return { ...track, rows: spread(track.rows), filtered: track.filtered && spread(track.filtered), paths };
}
