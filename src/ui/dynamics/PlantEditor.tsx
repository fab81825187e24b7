import type { ReactNode } from 'react';
import { attempt } from '../../data/errors';
import { textFile } from '../../data/source-file';
import type { DataCell } from '../../notebook/document';
import { plantIn } from '../../tasks/dynamics/plant-file';
import { KnobFields } from '../controls/KnobFields';

function plantText({ source }: DataCell): string {
  if (source.kind === 'catalog') return JSON.stringify({ plant: source.id });
  const { series } = source.files;
  return series && 'text' in series ? series.text : '';
}

/** The knobs of a simulated plant. Other data has none. */
export function PlantEditor({
  cell,
  onChange,
}: {
  cell: DataCell;
  onChange: (cell: DataCell) => void;
}): ReactNode {
  const found = attempt(() => plantIn(textFile('', plantText(cell))));
  if (!found) return undefined;
  const { id, plant, knobs } = found;
  const choose = (next: Record<string, number>): void => {
    const series = { name: id, text: JSON.stringify({ plant: id, ...next }) };
    onChange({ ...cell, source: { kind: 'files', files: { series } } });
  };
  return (
    <section className="settings model" aria-label="Plant">
      <h3>Simulated: {plant.title.replace(/^./, (first) => first.toLowerCase())}</h3>
      <KnobFields knobs={plant.knobs} values={knobs} onChange={choose} />
    </section>
  );
}
