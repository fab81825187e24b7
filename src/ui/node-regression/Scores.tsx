import type { ReactNode } from 'react';
import { showNumber, showPercent } from '../format';

export interface ScoreRow {
  title: string;
  metrics?: Record<string, number>;
  /** Quoted from a paper, and so not in the running for the best score. */
  isPublished?: boolean;
}

export function Scores({ rows, caption }: { rows: ScoreRow[]; caption: string }): ReactNode {
  const ours = rows.filter((row) => !row.isPublished);
  const isComplete = ours.every((row) => row.metrics);
  const cell = (row: ScoreRow, name: string): ReactNode => {
    const value = row.metrics?.[name];
    const isBest =
      isComplete &&
      !row.isPublished &&
      value === Math.min(...ours.map((other) => other.metrics?.[name] ?? NaN));
    return <td>{isBest ? <strong>{showNumber(value, 4)}</strong> : showNumber(value, 4)}</td>;
  };
  return (
    <table className="numbers" aria-label="Scores">
      <caption>{caption}</caption>
      <thead>
        <tr>
          <th scope="col">Method</th>
          <th scope="col">
            <abbr title="Root mean square error">RMSE</abbr>
          </th>
          <th scope="col">
            <abbr title="Continuous ranked probability score: it also judges the error bars">CRPS</abbr>
          </th>
          <th scope="col">
            <abbr title="The share of hidden values inside their 90% interval">90% covers</abbr>
          </th>
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={row.title} className={row.isPublished ? 'muted' : undefined}>
            <th scope="row">{row.title}</th>
            {cell(row, 'rmse')}
            {cell(row, 'crps')}
            <td>{showPercent(row.metrics?.coverage90)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
