import type { CompareCell, DataCell, RunCell } from '../../notebook/document';

/** The cells as they were when a run started. */
export interface Launch {
  data: DataCell;
  cell: RunCell | CompareCell;
}

/** The same for the same cells, whatever the order of their fields. */
export function signatureOf(launch: Launch): string {
  return JSON.stringify(launch, (_, value: unknown) =>
    typeof value === 'object' && value !== null && !Array.isArray(value)
      ? Object.entries(value)
          .filter(([, entry]) => entry !== undefined)
          .toSorted(([a], [b]) => (a < b ? -1 : 1))
      : value,
  );
}
