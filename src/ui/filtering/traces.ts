// What the charts over time show of a filter's estimates.
import type { FilterData, Filtering, RowEstimate } from '../../tasks/filtering/types';
import { readingTraces, type Trace } from '../views/BandChart';
import { METHOD_COLOURS } from '../views/colours';

export interface DrawnFilter {
  title: string;
  colour: string;
  rows: RowEstimate[];
}

/** One state. `result` is that of the first filter, which is the run's own. */
export function stateTraces(
  { model, truth }: FilterData,
  [own, ...others]: readonly DrawnFilter[],
  result: Filtering['result'] | undefined,
  state: number,
): Trace[] {
  const means = (rows: readonly RowEstimate[]): number[] => rows.map(({ mean }) => mean[state]);
  const ofState = (all: Float64Array): Float64Array =>
    all.filter((_, i) => i % model.states.length === state);
  return [
    ...(result?.paths ?? []).map((path, i): Trace => ({
      label: i === 0 ? 'sampled paths' : undefined,
      values: ofState(path),
      colour: own.colour,
      style: 'faint',
    })),
    ...others.map(({ title, colour, rows }) => ({ label: title, colour, values: means(rows) })),
    {
      label: result?.filtered ? 'smoothed' : own.title,
      colour: own.colour,
      values: means(own.rows),
      sd: own.rows.map(({ variance }) => Math.sqrt(variance[state])),
    },
    ...(truth
      ? [{ label: 'truth', colour: 'currentColor', values: ofState(truth.states), style: 'dashed' } as const]
      : []),
  ];
}

/** One column of readings, and its fit. `heldOut` is [rows, columns]. */
export function fittedTraces(
  { series: { targets } }: FilterData,
  rows: readonly RowEstimate[],
  heldOut: Uint8Array | undefined,
  column: number,
): Trace[] {
  const fit = {
    label: 'fitted',
    colour: METHOD_COLOURS[0],
    values: rows.map(({ fitted }) => fitted[column]),
    sd: rows.map(({ fittedVariance }) => Math.sqrt(fittedVariance[column])),
  };
  const [seen, hidden] = readingTraces('read', targets[column].values, (t) =>
    Boolean(heldOut?.[t * targets.length + column]),
  );
  return heldOut?.includes(1) ? [fit, seen, hidden] : [fit, seen];
}
