import type { ReactNode } from 'react';
import type { DataCell, RunCell } from '../../notebook/document';
import type { TaskTypes } from '../../tasks/task';
import type { RunHandle } from '../worker/use-run';

/** Each task has a panel that draws its runs and shows its data. */
export interface PanelProps<T extends TaskTypes = TaskTypes> {
  run: RunHandle<T>;
  cell: RunCell;
  dataCell: DataCell;
  onChange: (cell: RunCell | DataCell) => void;
  /** The settings, for the panel to place. */
  children: ReactNode;
}
