import { useState, type ReactNode } from 'react';
import type { Pair, SimulationChoices } from '../../data/catalog/sensor-simulations';
import { counted } from '../../data/errors';
import type { DataCell } from '../../notebook/document';
import { KnobFields } from '../controls/KnobFields';
import { Picker } from '../controls/Picker';
import { simulationOf } from './simulated';

interface EdgeEditorProps {
  names: readonly string[];
  edges: Pair[];
  onChange: (edges: Pair[]) => void;
}

function EdgeEditor({ names, edges, onChange }: EdgeEditorProps): ReactNode {
  const [[from, to], setEnds] = useState<Pair>([2, names.length - 1]);
  const others = edges.filter((ends) => !(ends.includes(from) && ends.includes(to)));
  const isThere = from !== to && others.length < edges.length;
  return (
    <>
      <div className="toolbar">
        <Picker label="Between" names={names} value={from} onChange={(node) => setEnds([node, to])} />
        <Picker label="and" names={names} value={to} onChange={(node) => setEnds([from, node])} />
        <button
          disabled={from === to || others.length === 0}
          onClick={() => onChange(isThere ? others : [...edges, [from, to]])}
        >
          {isThere ? 'Remove the edge' : 'Add the edge'}
        </button>
      </div>
      <small>
        The true graph has {counted(edges.length, 'edge')}. Point at a site on a map for its name.
      </small>
    </>
  );
}

/** The knobs of a simulated network. Other data has none. */
export function SimulationEditor({
  cell,
  onChange,
}: {
  cell: DataCell;
  onChange: (cell: DataCell) => void;
}): ReactNode {
  const chosen = simulationOf(cell.source);
  if (!chosen) return undefined;
  const { id, simulation, knobs, edges } = chosen;
  const choose = (changes: Partial<SimulationChoices>): void => {
    const series = { name: id, text: JSON.stringify({ simulation: id, knobs, edges, ...changes }) };
    const others = cell.source.kind === 'files' ? cell.source.files : {};
    onChange({ ...cell, source: { kind: 'files', files: { ...others, series } } });
  };
  return (
    <section className="settings model" aria-label="Simulation">
      <h3>The simulation</h3>
      <KnobFields knobs={simulation.knobs} values={knobs} onChange={(next) => choose({ knobs: next })} />
      {simulation.graph && edges && (
        <EdgeEditor
          names={simulation.graph.names}
          edges={edges}
          onChange={(next) => choose({ edges: next })}
        />
      )}
    </section>
  );
}
