import type { DataCell, Notebook, RunCell } from '../../notebook/document';
import { notebookOn } from '../notebook-on';

export interface Demo {
  /** Also names its picture in public/gallery. */
  id: string;
  question: string;
  blurb: string;
  notebook: Notebook;
}

interface Recipe extends Omit<Demo, 'notebook'> {
  title: string;
  lead: string;
  idea: string;
  source: DataCell['source'];
  run: Partial<RunCell> & { method: string };
}

export function demoOf({ title, lead, idea, source, run, ...card }: Recipe): Demo {
  return {
    ...card,
    notebook: notebookOn({ source }, { title, lead, experiment: { type: 'run', ...run }, idea }),
  };
}
