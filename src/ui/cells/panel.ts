import type { ReactNode } from 'react';
import type { DataCell, RunCell } from '../../notebook/document';
import type { TaskTypes } from '../../tasks/task';
import type { RunHandle } from '../worker/use-run';

/** Each task has a panel that draws its runs and shows its data. */
export interface PanelProps<T extends TaskTypes = TaskTypes> {
  run: RunHandle<T>;
  /** The cell and the source that the results on show came from. */
  cell: RunCell;
  source: DataCell['source'];
  /** As it stands now, for editing. */
  dataCell: DataCell;
  onChange: (cell: DataCell, options?: { run: boolean }) => void;
  /** The settings, for the panel to place. */
  children: ReactNode;
}
