import { useMemo } from 'react';
import { methodById } from '../../methods/registry';
import type { RunCell } from '../../notebook/document';
import type { Layer } from '../../tasks/pictures';
import type { Curve } from '../../tasks/ranking';
import type { ScoreRow } from './Scores';

export interface Contender<Result> {
  title: string;
  result?: Result;
}

/** The cell's method and then its baselines, each with its result once it has one. */
export function useContenders<Result>(
  cell: RunCell,
  result: Result | undefined,
  baselines: Partial<Record<string, Result>>,
): Contender<Result>[] {
  return useMemo(
    () =>
      [
        ...new Set([cell.method, ...cell.baselines, methodById(cell.method).task.reference ?? cell.method]),
      ].map((id, i) => ({
        title: methodById(id).title,
        result: i === 0 ? result : baselines[id],
      })),
    [cell, result, baselines],
  );
}

export function scoreRows(contenders: readonly Contender<{ metrics: Record<string, number> }>[]): ScoreRow[] {
  return contenders.map(({ title, result }) => ({ title, metrics: result?.metrics }));
}

/** A line in each contender's colour, for those that have the curve. */
export function curvesOf<Result>(
  contenders: readonly Contender<Result>[],
  curveOf: (result: Result) => Curve | undefined,
): Layer[] {
  return contenders.flatMap(({ title, result }, tone) => {
    const curve = result && curveOf(result);
    return curve ? [{ x: curve.x, y: curve.y, label: title, tone }] : [];
  });
}
