import type { ReactNode } from 'react';
import { showNumber } from '../format';
import { METRICS, type Metric, type MetricSpec } from './metrics';

export interface ScoreRow {
  title: string;
  metrics?: Record<string, number>;
  /** Quoted from a paper, and so not in the running for the best score. */
  isPublished?: boolean;
}

export function Scores({
  rows,
  columns,
  caption,
  label = 'Scores',
}: {
  rows: ScoreRow[];
  columns: Metric[];
  caption: string;
  label?: string;
}): ReactNode {
  const ours = rows.filter((row) => !row.isPublished);
  const cell = (row: ScoreRow, name: Metric): ReactNode => {
    const value = row.metrics?.[name];
    const { best, show }: MetricSpec = METRICS[name];
    const isBest =
      best &&
      ours.length > 1 &&
      !row.isPublished &&
      value === best(...ours.map((other) => other.metrics?.[name] ?? NaN));
    const shown = show ? show(value) : showNumber(value, 4);
    return isBest ? <strong>{shown}</strong> : shown;
  };
  return (
    <table className="numbers" aria-label={label}>
      <caption>{caption}</caption>
      <thead>
        <tr>
          <th scope="col">Method</th>
          {columns.map((name) => (
            <th key={name} scope="col">
              <abbr title={METRICS[name].help}>{METRICS[name].label}</abbr>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={row.title} className={row.isPublished ? 'muted' : undefined}>
            <th scope="row">{row.title}</th>
            {columns.map((name) => (
              <td key={name}>{cell(row, name)}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
