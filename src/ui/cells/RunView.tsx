import type { ReactNode } from 'react';
import { methodById } from '../../methods/registry';
import type { DataCell, RunCell } from '../../notebook/document';
import { DEFAULT_HOLDOUT } from '../../notebook/load-data';
import type { NodeRegression } from '../../tasks/node-regression/types';
import { DataSummary } from '../node-regression/DataSummary';
import { NodePanel } from '../node-regression/NodePanel';
import type { FileContents } from '../worker/host';
import { useRun, type RunHandle } from '../worker/use-run';
import { RunStatus } from './RunStatus';
import { SettingsForm } from './SettingsForm';

interface RunViewProps {
  cell: RunCell;
  data: DataCell;
  files?: FileContents;
  onChange: (cell: RunCell | DataCell) => void;
}

export function RunView({ cell, data, files, onChange }: RunViewProps): ReactNode {
  const run = useRun(data, cell, files) as RunHandle<NodeRegression>;
  const method = methodById(cell.method);
  const { warnings, data: loaded } = run.state;
  return (
    <section className="run" aria-label={method.title}>
      <RunStatus
        run={run}
        whenDone="Trained. Drag over a picture to hide or reveal values, and the posterior follows."
      />
      {warnings.length > 0 && (
        <ul className="warnings" aria-label="Warnings">
          {warnings.map((warning) => (
            <li key={warning}>{warning}</li>
          ))}
        </ul>
      )}
      <NodePanel run={run} cell={cell} source={data.source} />
      <SettingsForm
        cell={cell}
        method={method}
        usualHoldout={data.source.kind === 'files' ? DEFAULT_HOLDOUT : 0.5}
        onChange={onChange}
      />
      {loaded && <DataSummary cell={data} data={loaded} onChange={onChange} />}
      <p className="citation">Method: {method.paper}.</p>
    </section>
  );
}
