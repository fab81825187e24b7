// The edges of a sheet, whichever way it lays them out.
import { attempt, InputError, MissingInput, quoteList } from '../errors';
import { isNumericColumn, numbersIn } from '../table/numbers';
import { onTrial, type Sheet } from '../table/sheet';
import { cellError, dataColumns, markUse, placeOf, readTable, sampleIn, type Table } from '../table/table';
import { isSurelyMatrix, readEntries, readSquare, squareIn } from './adjacency';
import { edgeHeaderTest, endsAmong, readEdgeList } from './edge-list';
import { settleWeights, type NamedEdges } from './named-edges';
import { chooseIds, idsIn, readNodeSheet } from './node-table';
import { centresOf, coordinateColumns, flattened, type Positions } from './positions';

/** What the table of nodes knows, to tell ids from other text. */
export interface KnownNodes {
  has: (id: string) => boolean;
  sample: readonly string[];
  /** The edges come from that same table, row for row. */
  table?: Table;
}

export function hasCoordinates(table: Table): boolean {
  return (
    table.sheet.outlines !== undefined ||
    (coordinateColumns(table.header) !== undefined && !endsAmong(table.header))
  );
}

/** Two unnamed columns of fractions cannot be ids. */
function isBarePoints(table: Table): boolean {
  const isFractional = (column: number): boolean =>
    sampleIn(table, column).filter((cell) => Number(cell) % 1).length > 1 && isNumericColumn(table, column);
  return table.header.length === 2 && !endsAmong(table.header) && [0, 1].every(isFractional);
}

export function positionsIn(table: Table): Positions {
  const { sheet } = table;
  const { outlines } = sheet;
  if (outlines) {
    const shapes = Array.from(table.records, (record) => outlines.shapes[record]);
    const lacking = shapes.findIndex((shape) => shape.length === 0);
    if (lacking >= 0)
      throw new InputError(`${sheet.name}, ${placeOf(table, lacking)}: the feature has no geometry`);
    return flattened(centresOf(shapes), outlines.isGeographic);
  }
  const numeric = dataColumns(table).filter((column) => isNumericColumn(table, column));
  const isAsked = sheet.reading.layout === 'coordinates' || isBarePoints(table);
  const axes =
    coordinateColumns(table.header) ??
    (isAsked && numeric.length > 1
      ? { x: numeric.at(-2) ?? 0, y: numeric.at(-1) ?? 0, isGeographic: false }
      : undefined);
  if (!axes)
    throw new MissingInput(
      `${sheet.name}: a file for the input "edges" is needed too, or columns x and y, or longitude and latitude; it has ${quoteList(table.header)}`,
    );
  markUse(table, 'position', [axes.x, axes.y]);
  const [x, y] = [axes.x, axes.y].map((column) => {
    const values = numbersIn(table, column);
    const gap = values.findIndex(Number.isNaN);
    if (gap >= 0) throw cellError(table, gap, column, 'the node has no position');
    return values;
  });
  const far = axes.isGeographic ? y.findIndex((latitude) => Math.abs(latitude) > 90) : -1;
  if (far >= 0)
    throw cellError(table, far, axes.y, `${y[far]} is not a latitude; are the two columns swapped?`);
  return flattened({ x, y }, axes.isGeographic);
}

/** The rows' ids if the nodes are known by them, and otherwise their count, so that they are matched in order. */
function rowNames(table: Table, known: KnownNodes): string[] | number {
  const column = known.table ? undefined : chooseIds(table, known.sample);
  markUse(table, 'id', [column]);
  const ids = column === undefined ? [] : idsIn(table, column);
  return ids.some(known.has) ? ids : table.records.length;
}

async function readPoints(table: Table, known: KnownNodes): Promise<NamedEdges> {
  const { sheet } = table;
  const positions = positionsIn(table);
  sheet.log.guesses.layout = 'coordinates';
  const { source, target } = (await import('./nearby')).nearbyPairs(positions, sheet, 'point');
  return { names: rowNames(table, known), source, target, describe: () => sheet.name };
}

async function inAnyLayout(sheet: Sheet, known: KnownNodes): Promise<NamedEdges> {
  const { name, entries, outlines, reading, log } = sheet;
  if (known.table && !entries) return readPoints(known.table, known);
  if (entries && outlines) {
    log.guesses.neighbours = 'touch';
    log.notes.push(
      reading.neighbours === 'border'
        ? 'Regions that share a border are joined.'
        : 'Regions that touch, even at a corner, are joined.',
    );
    return {
      ...readEntries(sheet, entries),
      names: sheet.header?.length ? rowNames(readNodeSheet(sheet), known) : entries.size,
    };
  }
  if (outlines || reading.layout === 'coordinates') return readPoints(readNodeSheet(sheet), known);
  log.guesses.layout = 'matrix';
  if (entries) return readEntries(sheet, entries);
  const square = reading.layout === 'list' ? undefined : attempt(() => squareIn(onTrial(sheet)));
  if (square && (reading.layout === 'matrix' || (!endsAmong(square.table.header) && isSurelyMatrix(square))))
    return readSquare(squareIn(sheet) ?? square);
  if (reading.layout === 'matrix') throw new InputError(`${name}: this is not a square matrix of numbers`);

  log.guesses.layout = 'list';
  const table = readTable(sheet, edgeHeaderTest(known.has));
  const isPoints =
    reading.layout === undefined &&
    (hasCoordinates(table) ? table.header.length > 2 || isBarePoints(table) : isBarePoints(table));
  if (isPoints) return readPoints(table, known);
  const isUnnamed = (header: string): boolean => /^column \d+$/.test(header);
  if (reading.layout === undefined && table.header.length > 8 && table.header.every(isUnnamed))
    throw new InputError(
      `${name}: a matrix of edges must be square, and this has ${table.records.length} rows of ${table.header.length} columns; is it cut short?`,
    );
  return readEdgeList(table);
}

export async function readEdges(sheet: Sheet, known: KnownNodes): Promise<NamedEdges> {
  const edges = await inAnyLayout(sheet, known);
  settleWeights(edges, sheet);
  return edges;
}
