import type { ReactNode } from 'react';
import { catalogEntry } from '../../data/catalog';
import { neighboursOf } from '../../data/graph';
import type { NodeData } from '../../data/network/node-data';
import type { DataCell } from '../../notebook/document';
import { nodeRegression } from '../../tasks/node-regression';
import { Field } from '../controls/Field';

const ROWS_SHOWN = 5;
const FEATURES_SHOWN = 6;

/** Where the data comes from, and how it was read. */
export function DataSummary({
  source,
  cell,
  data,
  onChange,
}: {
  source: DataCell['source'];
  cell: DataCell;
  data: NodeData;
  onChange: (cell: DataCell) => void;
}): ReactNode {
  const { graph, ids, target, features } = data;
  const entry = source.kind === 'catalog' ? catalogEntry(source.id) : undefined;
  const origin =
    source.kind === 'files'
      ? Object.values(source.files)
          .map((file) => file.name)
          .join(' and ')
      : entry?.title;
  const columns = [target, ...features.slice(0, FEATURES_SHOWN)];
  return (
    <details className="data" open={!entry}>
      <summary>
        Data: {origin}. {nodeRegression.describe(data)}
      </summary>
      {entry && (
        <p className="citation">
          {entry.credit}. Licence: {entry.licence}.
        </p>
      )}
      {features.length > 0 && (
        <div className="fields">
          <Field
            schema={{
              type: 'string',
              enum: [target, ...features].map(({ name }) => name).toSorted(),
              title: 'Column to predict',
              description: 'The other columns of numbers are features.',
            }}
            labels={{}}
            value={cell.target[0] ?? target.name}
            onChange={(name) => onChange({ ...cell, target: [String(name)] })}
          />
        </div>
      )}
      <div className="scrolls">
        <table className="numbers" aria-label="The first nodes, as read">
          <thead>
            <tr>
              {['id', 'neighbours', ...columns.map(({ name }) => name)].map((name, i) => (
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
                <td>{neighboursOf(graph, node).length}</td>
                {columns.map(({ values }, i) => (
                  <td key={i}>
                    {Number.isNaN(values[node]) ? 'empty' : Number(values[node].toPrecision(10))}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </details>
  );
}
