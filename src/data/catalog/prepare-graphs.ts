// Turns the upstream files of the graph data sets into the tables that a user would give.
import type { NamedArray } from '../formats/arrays';
import { openSheet } from '../inputs';
import type { SourceFile } from '../source-file';
import { numbersIn } from '../table/numbers';
import { readTable } from '../table/table';
import { range } from '../vectors';
import { csvFile, edgeFile, type CatalogData } from './entry';
import { torchShuffle } from './torch-shuffle';

async function numberRows(file: SourceFile): Promise<number[][]> {
  const table = readTable(await openSheet({ files: { file }, logs: [] }, 'file'));
  const columns = table.header.map((_, column) => numbersIn(table, column));
  return Array.from(table.records, (_, row) => columns.map((values) => values[row]));
}

export async function chameleon(edges: SourceFile, traffic: SourceFile): Promise<CatalogData> {
  const rows = (await numberRows(traffic)).map(([id, visits]) => [id, Math.log(visits)]);
  // The mask of the paper.
  const heldOut = torchShuffle(rows.length, 42, 2 * rows.length).slice(0, Math.floor(rows.length / 2));
  return { files: { edges, nodes: csvFile(traffic.name, ['id', 'log traffic'], rows) }, split: { heldOut } };
}

/** Every block group, joined by its position. The paper also drops 104 outliers and weights the edges. */
export async function housing(file: SourceFile): Promise<CatalogData> {
  const header = [
    'id',
    'log value',
    'longitude',
    'latitude',
    'income',
    'log age',
    'log rooms',
    'log bedrooms',
    'log occupants',
    'log households',
  ];
  const rows = (await numberRows(file)).map(
    ([longitude, latitude, age, rooms, bedrooms, people, homes, income, value], id) => [
      id,
      Math.log(value),
      longitude,
      latitude,
      income,
      ...[age, rooms / homes, bedrooms / homes, people / homes, homes].map(Math.log),
    ],
  );
  return { files: { nodes: csvFile(file.name, header, rows) }, target: ['log value'], split: { share: 0.5 } };
}

export async function syntheticField(file: SourceFile): Promise<CatalogData> {
  const { readPickle } = await import('../formats/pickle');
  const { x, edge_index: ends, mask } = readPickle(file) as Record<'x' | 'edge_index' | 'mask', NamedArray>;
  const ids = range(x.rows);
  const pairs = Array.from({ length: ends.columns }, (_, edge) =>
    [0, 1].map((end) => Number(ends.at(end, edge))),
  );
  const files = {
    edges: edgeFile(file.name, pairs),
    nodes: csvFile(
      file.name,
      ['id', 'target'],
      ids.map((id) => [id, Number(x.at(id, 0))]),
    ),
  };
  return { files, split: { heldOut: ids.filter((id) => !mask.at(id, 0)) } };
}
