import type { ReactNode } from 'react';
import { MOST_CELLS, type Cell } from '../../notebook/document';
import { Picker } from '../controls/Picker';
import { newId } from '../storage/library';
import { blankCell, describeData, withCell } from './edits';

const KINDS = ['text', 'data', 'run', 'compare'] as const;

interface Place {
  cells: readonly Cell[];
  index: number;
  onChange: (cells: Cell[]) => void;
}

/** Inserts a cell at `index`. A run or a comparison reads the nearest data above it. */
export function AddCell({ cells, index, onChange }: Place): ReactNode {
  const data =
    cells.slice(0, index).findLast((cell) => cell.type === 'data') ??
    cells.find((cell) => cell.type === 'data');
  return (
    <div className="buttons add-cell">
      {KINDS.map((kind) => (
        <button
          key={kind}
          className="quiet"
          aria-label={`Add a ${kind} cell`}
          disabled={cells.length >= MOST_CELLS || (!data && (kind === 'run' || kind === 'compare'))}
          onClick={() => onChange(cells.toSpliced(index, 0, blankCell(kind, data)))}
        >
          + {kind}
        </button>
      ))}
    </div>
  );
}

export function CellFrame({
  cells,
  index,
  onChange,
  isEditing,
  children,
}: Place & { isEditing: boolean; children: ReactNode }): ReactNode {
  const cell = cells[index];
  const sources = cells.filter((other) => other.type === 'data');
  const isRead = cells.some((other) => 'data' in other && other.data === cell.id);
  const move = (to: number): void => onChange(cells.toSpliced(index, 1).toSpliced(to, 0, cell));
  return (
    <div className={isEditing ? 'cell framed' : 'cell'} data-cell={cell.type}>
      {isEditing && (
        <div className="buttons cell-bar" role="group" aria-label={`Cell ${index + 1}, ${cell.type}`}>
          <strong>{cell.type}</strong>
          {'data' in cell && (
            <Picker
              label="of"
              names={sources.map((source, i) => `${i + 1}. ${describeData(source)}`)}
              value={sources.findIndex(({ id }) => id === cell.data)}
              onChange={(i) => onChange(withCell(cells, { ...cell, data: sources[i].id }))}
            />
          )}
          <button className="quiet" disabled={index === 0} onClick={() => move(index - 1)}>
            Move up
          </button>
          <button className="quiet" disabled={index === cells.length - 1} onClick={() => move(index + 1)}>
            Move down
          </button>
          <button
            className="quiet"
            disabled={cells.length >= MOST_CELLS}
            onClick={() => onChange(cells.toSpliced(index + 1, 0, { ...cell, id: newId() }))}
          >
            Duplicate
          </button>
          <button
            className="quiet"
            disabled={isRead}
            title={isRead ? 'Other cells read this one' : undefined}
            onClick={() => onChange(cells.toSpliced(index, 1))}
          >
            Delete
          </button>
        </div>
      )}
      {children}
    </div>
  );
}
