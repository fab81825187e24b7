// Edges as rows of two ends and perhaps a weight.
import { InputError, quote, quoteList } from '../errors';
import { hasEmptyCorner, holdsValues, isValue, isWord, plainName, type HeaderTest } from '../table/header';
import { isNumericColumn, numbersIn } from '../table/numbers';
import {
  cellError,
  cellPlace,
  correctedColumn,
  dataColumns,
  findColumn,
  labelsIn,
  markUse,
  placeOf,
  requireColumn,
  type Table,
} from '../table/table';
import type { NamedEdges } from './named-edges';

const END_STEMS = [
  ['source', 'target'],
  ['from', 'to'],
  ['src', 'dst'],
  ['src', 'tgt'],
  ['src', 'dest'],
  ['source', 'destination'],
  ['origin', 'destination'],
  ['start', 'end'],
  ['head', 'tail'],
  ['parent', 'child'],
  ['sender', 'receiver'],
  ['u', 'v'],
  ['i', 'j'],
  ['1', '2'],
  ['a', 'b'],
];
const WEIGHT_NAMES = ['weight', 'weights', 'edge_weight', 'w', 'wt', 'strength', 'value', 'count'];

/** The places of two names such as `From` and `To`, `source_id` and `target_id`, or `node1` and `node2`. */
export function endsAmong(header: readonly string[]): [number, number] | undefined {
  const names = header.map(plainName);
  const stems = names.map((name) => name.replaceAll(/node|vertex|id/g, ''));
  for (const pair of END_STEMS) {
    const isWeak = pair[0] === '1' || pair[0] === 'a';
    const [source, target] = pair.map((stem) =>
      stems.findIndex((one, j) => one === stem && !(isWeak && one === names[j])),
    );
    if (source >= 0 && target >= 0) return [source, target];
  }
  return undefined;
}

/** The ids of the nodes, and those in the rows below, tell a first row of edges from a header. */
export function edgeHeaderTest(isNode: (id: string) => boolean): HeaderTest {
  return (first, rest) => {
    const ends = first.slice(0, 2);
    if (first[0] === '' && hasEmptyCorner(first, rest)) return true;
    if (first.some((cell, j) => j > 1 && isWord(cell) && holdsValues(rest, j))) return true;
    if (endsAmong(first)) return !ends.every(isNode) || ends.every((name) => name.length > 3);
    const isEnd = (cell: string): boolean => isNode(cell) || rest.some(([a, b]) => a === cell || b === cell);
    return !first.some(isValue) && !ends.some(isEnd);
  };
}

function weightColumn(table: Table, others: readonly number[]): number | undefined {
  const { weight } = table.sheet.reading;
  if (weight !== undefined) return correctedColumn(table, weight);
  const named = WEIGHT_NAMES.map((name) => findColumn(table, [name])).find(
    (found) => found !== undefined && others.includes(found),
  );
  const isUnnamed = (column: number): boolean => /^(column |.* |v|x)?\d$/i.test(table.header[column]);
  return (
    named ??
    (others.length === 1 && isUnnamed(others[0]) && isNumericColumn(table, others[0]) ? others[0] : undefined)
  );
}

/** The two columns of ends, the names in them, and the table's other columns. */
export function readEnds(
  table: Table,
): Pick<NamedEdges, 'source' | 'target'> & { names: string[]; ends: number[]; others: number[] } {
  const { sheet, header } = table;
  const columns = dataColumns(table).length > 1 ? dataColumns(table) : [...header.keys()];
  const asked = sheet.reading.ends?.split(',').map((name) => requireColumn(table, name.trim()));
  const ends = asked ?? endsAmong(header) ?? columns.slice(0, 2);
  if (ends.length !== 2 || ends.some((column) => plainName(header[column]) === 'weight'))
    throw new InputError(
      `${sheet.name}, ${placeOf(table, 0)}: an edge list needs two columns, source and target`,
    );
  markUse(table, 'end', ends);
  sheet.log.guesses.ends = ends.map((end) => header[end]).join(',');

  const { texts: names, codes } = labelsIn(table, ends);
  names.forEach((name, code) => {
    const side = name === '' ? codes.findIndex((list) => list.includes(code)) : -1;
    if (side >= 0)
      throw cellError(table, codes[side].indexOf(code), ends[side], 'the edge has no node at this end');
  });
  const [source, target] = codes;
  return { names, source, target, ends, others: columns.filter((column) => !ends.includes(column)) };
}

export function readEdgeList(table: Table): NamedEdges {
  const { sheet, header } = table;
  const { names, source, target, ends, others } = readEnds(table);
  const weighted = weightColumn(table, others);
  markUse(table, 'weight', [weighted]);
  sheet.log.guesses.weight = weighted === undefined ? 'none' : header[weighted];
  const unused = others.filter((other) => other !== weighted).map((other) => header[other]);
  if (unused.length > 0)
    sheet.log.warnings.push(
      `${sheet.name}: not used: ${quoteList(unused)}.${weighted === undefined ? ' If one holds the weights, set it as the weight column.' : ''}`,
    );
  return {
    names,
    source,
    target,
    weight: weighted === undefined ? undefined : numbersIn(table, weighted),
    describe: (edge) =>
      `${cellPlace(table, edge, weighted ?? ends[0])}: the edge ${quote(names[source[edge]])} – ${quote(names[target[edge]])}`,
  };
}
