import { useMemo, type ReactNode } from 'react';
import type { NodeData } from '../../data/network/node-data';
import type { DataCell } from '../../notebook/document';
import { nodeRegression } from '../../tasks/node-regression';
import { Field } from '../controls/Field';
import { NodeSummary } from '../views/graph/NodeSummary';

const FEATURES_SHOWN = 6;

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
  const { target, features } = data;
  const summary = useMemo(() => nodeRegression.describe(data), [data]);
  const columns = [target, ...features.slice(0, FEATURES_SHOWN)];
  const cellsOf = (node: number): ReactNode[] =>
    columns.map(({ values }) =>
      Number.isNaN(values[node]) ? 'empty' : Number(values[node].toPrecision(10)),
    );
  return (
    <NodeSummary
      source={source}
      data={data}
      summary={summary}
      columns={columns.map(({ name }) => name)}
      cellsOf={cellsOf}
    >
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
    </NodeSummary>
  );
}
