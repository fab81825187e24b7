import { lazy, Suspense, type ComponentType, type ReactNode } from 'react';
import { EXPORTED } from '../../methods/exported';
import { methodById } from '../../methods/registry';
import type { DataCell, RunCell } from '../../notebook/document';
import { DEFAULT_HOLDOUT } from '../../notebook/load-data';
import { Warnings } from '../views/messages';
import { useRun, type RunContext } from '../worker/use-run';
import { OnnxExport } from './OnnxExport';
import type { PanelProps } from './panel';
import { RunStatus } from './RunStatus';
import { SettingsForm } from './SettingsForm';

const OVER_SERIES = 'Done. Drag across the readings to hide some, and the estimates follow.';

const PANELS: Record<string, { Panel: unknown; whenDone: string }> = {
  'node-regression': {
    Panel: lazy(() => import('../node-regression/NodePanel')),
    whenDone: 'Trained. Drag over a picture to hide or reveal values, and the posterior follows.',
  },
  'node-classification': {
    Panel: lazy(() => import('../node-classification/ClassPanel')),
    whenDone: 'Trained. Click a node to look closer.',
  },
  'link-prediction': {
    Panel: lazy(() => import('../link-prediction/LinkPanel')),
    whenDone: 'Trained. Click a node for its candidates.',
  },
  relations: {
    Panel: lazy(() => import('../relations/RelationPanel')),
    whenDone: 'Trained. Click a feature for its partners.',
  },
  'space-time': {
    Panel: lazy(() => import('../sensors/SpaceTimePanel')),
    whenDone: 'Trained. Click a site for its series, or drag a box over a map to hide readings.',
  },
  'network-forecast': {
    Panel: lazy(() => import('../sensors/ForecastPanel')),
    whenDone: 'Trained. Click a site for its forecast.',
  },
  conformers: {
    Panel: lazy(() => import('../molecules/ConformerPanel')),
    whenDone: 'Trained. Pick a molecule or type a SMILES string, and drag to turn it.',
  },
  'molecule-property': {
    Panel: lazy(() => import('../molecules/PropertyPanel')),
    whenDone: 'Trained. The download has a prediction for every molecule.',
  },
  filtering: { Panel: lazy(() => import('../filtering/FilterPanel')), whenDone: OVER_SERIES },
  dynamics: { Panel: lazy(() => import('../dynamics/DynamicsPanel')), whenDone: OVER_SERIES },
};

interface RunViewProps {
  cell: RunCell;
  data: DataCell;
  context: RunContext;
  onChange: (cell: RunCell | DataCell, options?: { run: boolean }) => void;
  onCompare: () => void;
}

export function RunView({ cell, data, context, onChange, onCompare }: RunViewProps): ReactNode {
  const run = useRun({ data, cell }, context);
  const method = methodById(cell.method);
  const shown = run.launch?.cell.type === 'run' ? run.launch.cell : cell;
  const { source } = run.launch?.data ?? data;
  const { task } = methodById(shown.method);
  const { whenDone } = PANELS[task.id];
  const Panel = PANELS[task.id].Panel as ComponentType<PanelProps>;
  // A graph is laid out once, so its panel starts afresh with new data.
  const outlivesData = task.roles.required.includes('series') || task.id === 'filtering';
  // A paper's fixed split has no share of its own, and those in the catalog hide half.
  const { warnings, usualHoldout = source.kind === 'catalog' ? 0.5 : DEFAULT_HOLDOUT } = run.state;
  return (
    <section className="run" aria-label={method.title}>
      <h2 className="unseen">{method.title}</h2>
      <RunStatus run={run} whenDone={shown.trained ? whenDone.replace('Trained.', 'Answered.') : whenDone} />
      <Warnings label="Warnings" warnings={warnings} />
      <Suspense fallback={<div className="placeholder tall" />}>
        <Panel
          key={outlivesData ? task.id : JSON.stringify(source)}
          run={run}
          cell={shown}
          source={source}
          dataCell={data}
          onChange={onChange}
        >
          <SettingsForm cell={cell} method={method} usualHoldout={usualHoldout} onChange={onChange} />
        </Panel>
      </Suspense>
      <p className="citation">
        Method: <a href={`#doc=methods/${method.id}`}>{method.title}</a>. {method.paper}.
      </p>
      <button onClick={onCompare}>Compare with the baselines over several seeds</button>
      {EXPORTED.has(shown.method) && <OnnxExport run={run} />}
    </section>
  );
}
