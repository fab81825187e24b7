import type { ReactNode } from 'react';
import { catalogEntry } from '../../data/catalog';
import type { DataCell } from '../../notebook/document';
import { describeData } from './edits';

interface DataOriginProps {
  source: DataCell['source'];
  summary: string;
  children?: ReactNode;
}

/** Where the data comes from, with its credit. It starts open for the user's own files. */
export function DataOrigin({ source, summary, children }: DataOriginProps): ReactNode {
  const entry = source.kind === 'catalog' ? catalogEntry(source.id) : undefined;
  return (
    <details className="data" open={!entry}>
      <summary>
        Data: {describeData({ source })}. {summary}
      </summary>
      {entry && (
        <p className="citation">
          {entry.credit}. Licence: {entry.licence}.
        </p>
      )}
      {children}
    </details>
  );
}
