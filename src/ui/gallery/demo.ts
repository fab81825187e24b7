import {
  NOTEBOOK_VERSION,
  parseNotebook,
  type DataCell,
  type Notebook,
  type RunCell,
} from '../../notebook/document';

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
  const cells = [
    { type: 'text', id: 'lead', markdown: lead },
    { type: 'data', id: 'data', source },
    { type: 'run', id: 'run', data: 'data', ...run },
    { type: 'text', id: 'idea', markdown: `## How it works\n\n${idea}` },
  ];
  return { ...card, notebook: parseNotebook({ version: NOTEBOOK_VERSION, title, cells }) };
}
