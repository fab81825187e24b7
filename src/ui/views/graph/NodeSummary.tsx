import type { ReactNode } from 'react';
import { neighboursOf, type Graph } from '../../../data/graph';
import type { Features } from '../../../data/network/features';
import type { DataCell } from '../../../notebook/document';
import { DataOrigin } from '../../cells/DataOrigin';
import { TableHead } from '../TableHead';

const ROWS_SHOWN = 5;
const FEATURES_SHOWN = 4;

export function featureWords({ names, rowStart, column }: Features, node: number): string {
  const own = [...column.subarray(rowStart[node], rowStart[node + 1])].map((j) => names[j]);
  const more = own.length > FEATURES_SHOWN ? ` and ${own.length - FEATURES_SHOWN} more` : '';
  return own.length === 0 ? 'none' : own.slice(0, FEATURES_SHOWN).join(', ') + more;
}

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
  return (
    <DataOrigin source={source} summary={summary}>
      {children}
      <div className="scrolls">
        <table className="numbers" aria-label="The first nodes, as read">
          <TableHead headings={['id', 'neighbours', ...columns]} />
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
    </DataOrigin>
  );
}
