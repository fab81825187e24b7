import type { ReactNode } from 'react';
import { catalogEntry } from '../../../data/catalog';
import { neighboursOf, type Graph } from '../../../data/graph';
import type { DataCell } from '../../../notebook/document';

const ROWS_SHOWN = 5;

interface NodeSummaryProps {
  source: DataCell['source'];
  data: { graph: Graph; ids: readonly string[] };
  summary: string;
  columns: readonly string[];
  cellsOf: (node: number) => ReactNode[];
  children?: ReactNode;
}

/** Where a graph comes from, and how its first nodes were read. */
export function NodeSummary({
  source,
  data: { graph, ids },
  summary,
  columns,
  cellsOf,
  children,
}: NodeSummaryProps): ReactNode {
  const entry = source.kind === 'catalog' ? catalogEntry(source.id) : undefined;
  const origin =
    source.kind === 'files'
      ? Object.values(source.files)
          .map((file) => file.name)
          .join(' and ')
      : entry?.title;
  return (
    <details className="data" open={!entry}>
      <summary>
        Data: {origin}. {summary}
      </summary>
      {entry && (
        <p className="citation">
          {entry.credit}. Licence: {entry.licence}.
        </p>
      )}
      {children}
      <div className="scrolls">
        <table className="numbers" aria-label="The first nodes, as read">
          <thead>
            <tr>
              {['id', 'neighbours', ...columns].map((name, i) => (
                <th key={i} scope="col">
                  {name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {ids.slice(0, ROWS_SHOWN).map((id, node) => (
              <tr key={id}>
                <th scope="row">{id}</th>
                {[neighboursOf(graph, node).length, ...cellsOf(node)].map((cell, i) => (
                  <td key={i}>{cell}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </details>
  );
}
