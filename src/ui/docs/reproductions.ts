// Each row of the reproductions opens as a notebook. `npm run reproduce` writes what those hold.
import { methodById } from '../../methods/registry';
import type { DataCell, Notebook, RunCell } from '../../notebook/document';
import { notebookOn } from '../notebook-on';

export interface Reproduction extends Partial<Pick<RunCell, 'preset' | 'settings' | 'holdout' | 'seed'>> {
  /** It is the row's first run, and not only like it. */
  isExact: boolean;
  source: DataCell['source'];
  target?: string[];
}

/** By method, and then by protocol. */
export type Reproductions = Record<string, Record<string, Reproduction | undefined> | undefined>;

const EXACT =
  'This is its first run. The row may add further seeds, runs and scores. A long one is best run on the command line: share it, and give the link to `credence run`.';
const SIMILAR =
  'The row needs data, a split or a measurement that a notebook cannot hold, so **this is only a similar run**, and its scores will differ.';

function rowNotebook(
  method: string,
  protocol: string,
  { isExact, source, target, ...run }: Reproduction,
): Notebook {
  const lead = `A row of the [reproductions](#doc=reproductions): ${protocol}.\n\n${isExact ? EXACT : SIMILAR} \`npm run reproduce -- ${method}\` repeats the whole row.`;
  const title = `Reproduction: ${methodById(method).title}`;
  return notebookOn(
    { source, target },
    { title, lead, experiment: { type: 'run', method, backend: 'wasm', ...run } },
  );
}

/** The page's text, with each row's method and protocol as links. */
export function withNotebookLinks(
  markdown: string,
  all: Reproductions,
  linkTo: (notebook: Notebook) => string,
): string {
  const firstOf = (method: string): string => {
    const rows = Object.entries(all[method] ?? {}) as [string, Reproduction][];
    return linkTo(rowNotebook(method, ...(rows.find(([, { isExact }]) => isExact) ?? rows[0])));
  };
  return markdown
    .replaceAll(/^\| `([\w-]+)` +\| (.*?) +\|/gm, (row, method: string, protocol: string) => {
      const own = all[method]?.[protocol];
      return own
        ? `| \`${method}\` | [${protocol.replaceAll(/[[\]]/g, '\\$&')}](${linkTo(rowNotebook(method, protocol, own))}) |`
        : row;
    })
    .replaceAll(
      /^(\| \[`([\w-]+)`\]\S+ +\| )(.*?)( +\|)/gm,
      (_, start: string, method: string, verdict: string, end: string) =>
        `${start}[${verdict}](${firstOf(method)})${end}`,
    );
}
