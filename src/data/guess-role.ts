// What a table is likely to be for, from its name and its first rows.
import { attempt, InputError } from './errors';
import { holdsSmiles, isMoleculeHeader, withListAsTable } from './molecules/smiles';
import { isSurelyMatrix, squareIn } from './network/adjacency';
import { endsAmong } from './network/edge-list';
import { hasCoordinates } from './network/edges';
import { ID_NAMES } from './network/node-table';
import { isDate } from './series/dates';
import { isClock, isTimeName, TIME_NAMES } from './series/time';
import type { SourceFile } from './source-file';
import { isNumericColumn } from './table/numbers';
import { newLog, type Part, type Sheet } from './table/sheet';
import { dataColumns, findColumn, readTable, sampleIn, type Table } from './table/table';
import { namesSamples } from './views/view';

/** Above 0 for a role that the table could have. */
export type RoleScores = Partial<Record<string, number>>;

const SURE = 10;
/** Just above a table of nodes with a telling name, so that beside a file of edges it still is one. */
const WITH_SMILES = 7.6;
const UNREADABLE = { edges: -SURE, nodes: -SURE, series: -SURE };

function scoresByContent(sheet: Sheet): RoleScores {
  if (sheet.entries) return { edges: SURE };
  const square = attempt(() => squareIn(sheet));
  if (square && isSurelyMatrix(square)) return { edges: 6 };
  const table = readTable(sheet);
  if (endsAmong(table.header)) return { edges: 6 };
  const isView =
    table.header.length > 2 &&
    namesSamples(table.header[0]) &&
    new Set(sampleIn(table, 0)).size === sampleIn(table, 0).length;
  return { ...scoresByColumns(table), ...(isView && { view: 1 }) };
}

function scoresByColumns(table: Table): RoleScores {
  const columns = dataColumns(table);
  const [first, second = []] = columns.slice(0, 2).map((column) => sampleIn(table, column));
  const firstName = table.header[columns[0]];
  const hasId = findColumn(table, ID_NAMES) !== undefined;
  const firsts = new Set(first);
  const isTimed = findColumn(table, TIME_NAMES) !== undefined || isTimeName(firstName) || first.every(isDate);
  if (isTimed && (!hasId || firsts.size < first.length)) return { series: 6, nodes: 1 };
  if (hasCoordinates(table)) return { nodes: table.header.length > 2 + Number(hasId) ? 6 : 3, edges: 2 };
  if (hasId) return { nodes: 6 };
  const isFractional = (cells: string[]): boolean => cells.some((cell) => Math.abs(Number(cell) % 1) > 0);
  if (!columns.some((column) => isNumericColumn(table, column))) return second.length > 0 ? { edges: 4 } : {};
  if (second.length === 0 || isFractional(first)) return { series: 3, nodes: 2 };
  const hasClock = isClock(table, columns[0]);
  // A named clock beside a few levels is a log. Chains and trees are numbered so too, but reach many nodes.
  const isLog = hasClock && firstName !== 'column 1' && new Set(second).size < second.length / 4;
  const areEnds =
    !isLog &&
    !isFractional(second) &&
    !second.includes('') &&
    (firsts.size < first.length || second.filter((cell) => firsts.has(cell)).length > second.length / 2);
  if (areEnds) return { edges: 3, series: 1 };
  // In a tie, a file of edges beside it decides.
  return { nodes: 3, series: hasClock ? 3 : isNumericColumn(table, 0) ? 2 : 1 };
}

export async function roleScores(file: SourceFile, part: Part): Promise<RoleScores> {
  if (part.holds) return { [part.holds]: SURE, series: Number(part.holds === 'nodes') };
  const name = part.label || file.name;
  const reading = file.reading ?? {};
  let scores: RoleScores;
  let hasSmiles: boolean | undefined;
  try {
    const sheet = { ...(await part.open(reading, true)), name, reading, log: newLog(name, '') };
    hasSmiles = attempt(
      () => !sheet.entries && holdsSmiles(readTable(withListAsTable(sheet), isMoleculeHeader)),
    );
    scores = scoresByContent(sheet);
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
  return {
    ...Object.fromEntries(
      Object.entries(hints).map(([role, hint]) => [
        role,
        (scores[role] ?? 0) + 1.5 * Number(hint.test(name)),
      ]),
    ),
    ...(scores.view && { view: scores.view }),
    ...(hasSmiles && (scores.edges ?? 0) < 6 && { molecules: WITH_SMILES }),
  };
}

/** A narrow role scores this much less than the broad one that it looks like, so that it wins only where its task uses more of the files. */
const SHADE = 0.2;
/** Of two files that look alike, the later one takes the role with this bonus. */
const LATER = 0.01;

/**
 * Adds the roles whose tables look like others: pairs look like edges, and a view like nodes or a series.
 * Unless the task has been chosen, a file gets them only on a hint, such as its name or a column of samples.
 */
export function withNarrowRoles(scores: RoleScores, name: string, isTaskChosen: boolean): RoleScores {
  const { edges = 0, nodes = 0, series = 0, view, molecules = isTaskChosen ? 0 : undefined } = scores;
  const table = Math.max(nodes, series);
  const side = /(?<!\d)([12])\D*$/.exec(name)?.[1];
  const sided = (stem: string, score: number): RoleScores =>
    Object.fromEntries(
      ['1', '2'].map((own) => [
        stem + own,
        score - SHADE * (own === side ? 0.5 : 1) + (own === '2' ? LATER : 0),
      ]),
    );
  const listing = (role: string, hint: RegExp): RoleScores => {
    if (hint.test(name)) return edges > 0 ? { [role]: edges + SHADE } : {};
    if (!isTaskChosen) return {};
    return { [role]: role === 'pairs' ? edges + LATER : edges - 2 * SHADE };
  };
  return {
    ...scores,
    ...sided('edges', edges),
    ...((isTaskChosen || nodes > series) && { sites: nodes }),
    ...(/covariat|weather|wind/i.test(name)
      ? { covariates: series + SHADE }
      : isTaskChosen && { covariates: series - 2 * SHADE }),
    ...((isTaskChosen || view || /view|omic|microb|metabol/i.test(name)) && sided('view', table)),
    // Of two files of molecules, the queries are the one that is called so, that has no shapes, or that comes later.
    ...(molecules !== undefined && {
      molecules,
      queries: molecules + LATER * (molecules < SURE || /quer|test|new/i.test(name) ? 4 : 1),
      ...(/pretrain/i.test(name)
        ? { pretraining: molecules + SHADE }
        : isTaskChosen && { pretraining: molecules - SHADE }),
    }),
    ...listing('pairs', /pair|candidate|quer(y|ies)/i),
    ...listing('links', /known|valid|truth/i),
    ...listing('rivals', /rival/i),
  };
}
