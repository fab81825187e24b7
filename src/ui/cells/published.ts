import { methodById } from '../../methods/registry';
import { resolveSettings } from '../../methods/settings';
import type { DataCell, RunCell } from '../../notebook/document';
import type { ScoreRow } from './Scores';

/** The paper's figures, where this run has the paper's data, split and model. */
export function publishedRows(cell: RunCell, source: DataCell['source']): ScoreRow[] {
  if (source.kind !== 'catalog' || cell.holdout !== undefined) return [];
  const method = methodById(cell.method);
  const settings = resolveSettings(method, cell.preset, cell.settings);
  return (method.published ?? [])
    .filter(
      (row) =>
        row.data === source.id &&
        Object.entries(row.settings).every(([name, value]) => settings[name] === value),
    )
    .map(({ metrics }) => ({ title: `${method.title}, as published`, metrics, isPublished: true }));
}
