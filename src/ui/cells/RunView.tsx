import { lazy, Suspense, type ComponentType, type ReactNode } from 'react';
import { methodById } from '../../methods/registry';
import type { DataCell, RunCell } from '../../notebook/document';
import type { FileContents } from '../worker/host';
import { useRun } from '../worker/use-run';
import type { PanelProps } from './panel';
import { RunStatus } from './RunStatus';
import { SettingsForm } from './SettingsForm';

const OVER_SERIES = 'Done. Drag across the readings to hide some, and the estimates follow.';

const PANELS: Record<string, { Panel: unknown; whenDone: string }> = {
  'node-regression': {
    Panel: lazy(() => import('../node-regression/NodePanel')),
    whenDone: 'Trained. Drag over a picture to hide or reveal values, and the posterior follows.',
  },
  filtering: { Panel: lazy(() => import('../filtering/FilterPanel')), whenDone: OVER_SERIES },
  dynamics: { Panel: lazy(() => import('../dynamics/DynamicsPanel')), whenDone: OVER_SERIES },
};

interface RunViewProps {
  cell: RunCell;
  data: DataCell;
  files?: FileContents;
  onChange: (cell: RunCell | DataCell) => void;
}

export function RunView({ cell, data, files, onChange }: RunViewProps): ReactNode {
  const run = useRun(data, cell, files);
  const method = methodById(cell.method);
  const Panel = PANELS[method.task.id].Panel as ComponentType<PanelProps>;
  // A paper's fixed split has no share of its own, and those in the catalog hide half.
  const { warnings, usualHoldout = 0.5 } = run.state;
  return (
    <section className="run" aria-label={method.title}>
      <RunStatus run={run} whenDone={PANELS[method.task.id].whenDone} />
      {warnings.length > 0 && (
        <ul className="warnings" aria-label="Warnings">
          {warnings.map((warning) => (
            <li key={warning}>{warning}</li>
          ))}
        </ul>
      )}
      <Suspense fallback={<div className="placeholder" />}>
        <Panel run={run} cell={cell} dataCell={data} onChange={onChange}>
          <SettingsForm cell={cell} method={method} usualHoldout={usualHoldout} onChange={onChange} />
        </Panel>
      </Suspense>
      <p className="citation">Method: {method.paper}.</p>
    </section>
  );
}
