import {
  NOTEBOOK_VERSION,
  parseNotebook,
  type DataCell,
  type Notebook,
  type NotebookInput,
} from '../notebook/document';

type Experiment<Cell = NotebookInput['cells'][number]> = Cell extends { data: string }
  ? Omit<Cell, 'id' | 'data'>
  : never;

interface Outline {
  title: string;
  lead: string;
  /** A run or a comparison. */
  experiment: Experiment;
  /** How it works, for a last cell. */
  idea?: string;
}

/** The shape of every notebook that the page makes: a few words, the data, and one experiment on it. */
export function notebookOn(
  data: Partial<Pick<DataCell, 'source' | 'target' | 'controls'>>,
  { title, lead, experiment, idea }: Outline,
): Notebook {
  const cells = [
    { type: 'text', id: 'lead', markdown: lead },
    { type: 'data', id: 'data', ...data },
    { id: experiment.type, data: 'data', ...experiment },
    ...(idea === undefined ? [] : [{ type: 'text', id: 'idea', markdown: `## How it works\n\n${idea}` }]),
  ];
  return parseNotebook({ version: NOTEBOOK_VERSION, title, cells });
}
