// An SDF or MOL file as a table of titles and data fields, with each record's structure beside it.
import { counted } from '../errors';
import { assertAtMost, MOST_CELLS } from '../limits';
import { gridOf } from '../table/grid';
import type { Content, Part } from '../table/sheet';

export const TITLE = 'title';
const COUNTS = /^[ \d]{6}.*V[23]000\s*$/i;

interface SdfRecord {
  title: string;
  molfile: string;
  fields: Map<string, string>;
}

/** The counts line is the fourth. It is searched for, since editors add or drop empty lines above it. */
function recordOf(text: string): SdfRecord {
  const lines = text.split('\n');
  const found = lines.findIndex((line) => COUNTS.test(line));
  const counts = found < 0 ? 3 : found;
  const [title = '', program = ''] = [counts - 3, counts - 2].map((at) => lines[at]);
  const end = lines.findIndex((line, at) => at > counts && /^M\s+END/.test(line)) + 1 || lines.length;
  const fields = new Map<string, string>();
  let name: string | undefined;
  for (const line of lines.slice(end)) {
    const heading = /^>[^<]*<(.*)>/.exec(line)?.[1];
    if (heading !== undefined || line.trim() === '') name = heading;
    else if (name !== undefined) fields.set(name, `${fields.get(name) ?? ''} ${line}`);
  }
  return { title, molfile: ['', program, '', ...lines.slice(counts, end), ''].join('\n'), fields };
}

export function sdfRecords(text: string): string[] {
  return text.split(/^\$\$\$\$.*\n?/m).filter((record) => record.trim() !== '');
}

function contentOf(name: string, text: string): Content {
  const records = sdfRecords(text).map(recordOf);
  const names = [...new Set(records.flatMap(({ fields }) => [...fields.keys()]))];
  assertAtMost(name, records.length * names.length, MOST_CELLS, 'cells');
  const cellOf = ({ title, molfile, fields }: SdfRecord, column: number): string | undefined =>
    column > 1
      ? fields.get(names[column - 2])
      : column === 0
        ? title
        : `a table of ${counted(molfile.split('\n').length - 4, 'line')}`;
  return {
    format: 'SDF or MOL',
    unit: 'record',
    header: [TITLE, 'structure', ...names],
    grid: gridOf(records.length, names.length + 2, (record, column) => cellOf(records[record], column)),
    molfiles: records.map(({ molfile }) => molfile),
  };
}

export function readSdf(name: string, text: string): Part[] {
  return [{ label: '', holds: 'molecules', open: () => contentOf(name, text) }];
}
