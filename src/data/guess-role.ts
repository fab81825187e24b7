// What a table is likely to be for, from its name and its first rows.
import { attempt, InputError } from './errors';
import { isSurelyMatrix, squareIn } from './network/adjacency';
import { endsAmong } from './network/edge-list';
import { hasCoordinates } from './network/edges';
import { ID_NAMES } from './network/node-table';
import { isDate } from './series/dates';
import { TIME_NAMES } from './series/time';
import type { SourceFile } from './source-file';
import { isNumericColumn } from './table/numbers';
import { newLog, type Part, type Sheet } from './table/sheet';
import { dataColumns, findColumn, readTable, sampleIn } from './table/table';

/** Above 0 for a role that the table could have. */
export type RoleScores = Partial<Record<string, number>>;

const SURE = 10;
const UNREADABLE = { edges: -SURE, nodes: -SURE, series: -SURE };

function scoresByContent(sheet: Sheet): RoleScores {
  if (sheet.entries) return { edges: SURE };
  const square = attempt(() => squareIn(sheet));
  if (square && isSurelyMatrix(square)) return { edges: 6 };
  const table = readTable(sheet);
  if (endsAmong(table.header)) return { edges: 6 };
  const [first, second = []] = dataColumns(table)
    .slice(0, 2)
    .map((column) => sampleIn(table, column));
  const hasId = findColumn(table, ID_NAMES) !== undefined;
  const firsts = new Set(first);
  const isTimed = findColumn(table, TIME_NAMES) !== undefined || first.every(isDate);
  if (isTimed && (!hasId || firsts.size < first.length)) return { series: 6, nodes: 1 };
  if (hasCoordinates(table)) return { nodes: table.header.length > 2 + Number(hasId) ? 6 : 3, edges: 2 };
  if (hasId) return { nodes: 6 };
  const isFractional = (cells: string[]): boolean =>
    cells.some((cell) => Number(cell) % 1 > 0 || Number(cell) % 1 < 0);
  if (!dataColumns(table).some((column) => isNumericColumn(table, column)))
    return second.length > 0 ? { edges: 4 } : {};
  if (second.length === 0 || isFractional(first)) return { series: 3, nodes: 2 };
  const areEnds =
    !isFractional(second) &&
    !second.includes('') &&
    (firsts.size < first.length || second.filter((cell) => firsts.has(cell)).length > second.length / 2);
  return areEnds ? { edges: 3, series: 1 } : { nodes: 3, series: isNumericColumn(table, 0) ? 2 : 1 };
}

export async function roleScores(file: SourceFile, part: Part): Promise<RoleScores> {
  if (part.holds) return { [part.holds]: SURE, series: Number(part.holds === 'nodes') };
  const name = part.label || file.name;
  const reading = file.reading ?? {};
  let scores: RoleScores;
  try {
    scores = scoresByContent({ ...(await part.open(reading, true)), name, reading, log: newLog(name, '') });
  } catch (error) {
    // The full read reports what is wrong with it.
    if (!(error instanceof InputError)) throw error;
    scores = part.label ? UNREADABLE : {};
  }
  const hints = {
    edges: /edge|link|adj|border/i,
    nodes: /node|vert|value|target/i,
    series: /series|log\b|reading/i,
  };
  return Object.fromEntries(
    Object.entries(hints).map(([role, hint]) => [role, (scores[role] ?? 0) + 1.5 * Number(hint.test(name))]),
  );
}
