import { parquetMetadata, parquetRead, parquetSchema, type ColumnData, type FileMetaData } from 'hyparquet';
import { InputError } from '../errors';
import { assertAtMost, assertUnpackedSize, MOST_CELLS, MOST_COLUMNS } from '../limits';
import type { SourceFile } from '../source-file';
import { gridOf } from '../table/grid';
import type { Part } from '../table/sheet';

const PANDAS_INDEX = '__index_level_0__';

async function columnsOf(file: ArrayBuffer, metadata: FileMetaData, header: string[]): Promise<unknown[][]> {
  const chunks = metadata.row_groups.flatMap((group) => group.columns);
  const isPlain = chunks.every(({ meta_data }) =>
    ['UNCOMPRESSED', 'SNAPPY'].includes(meta_data?.codec ?? ''),
  );
  const columns = new Map(header.map((name): [string, unknown[]] => [name, []]));
  const pieces: ColumnData[] = [];
  await parquetRead({
    file,
    metadata,
    compressors: isPlain ? undefined : (await import('hyparquet-compressors')).compressors,
    onChunk: (piece) => pieces.push(piece),
  });
  for (const { columnName, columnData } of pieces.toSorted((a, b) => a.rowStart - b.rowStart))
    for (const value of columnData) columns.get(columnName)?.push(value);
  if ([...columns.values()].some(({ length }) => length !== Number(metadata.num_rows)))
    throw new RangeError('a column has the wrong length');
  return [...columns.values()];
}

export async function readParquet({ name, bytes }: SourceFile): Promise<Part[]> {
  if (String.fromCharCode(...bytes.subarray(-4)) !== 'PAR1' || bytes.length < 12)
    throw new InputError(`${name}: the Parquet file is cut short; copy or download it again`);
  try {
    const file = new Uint8Array(bytes).buffer;
    const metadata = parquetMetadata(file);
    const names = parquetSchema(metadata).children.map(({ element }) => element.name);
    // pandas stores its index last, and shows it first.
    const header = names.toSorted((a, b) => Number(b === PANDAS_INDEX) - Number(a === PANDAS_INDEX));
    const size = Number(metadata.num_rows);
    assertAtMost(name, header.length, MOST_COLUMNS, 'columns');
    assertAtMost(name, size * header.length, MOST_CELLS, 'cells');
    assertUnpackedSize(
      name,
      metadata.row_groups.reduce((total, group) => total + Number(group.total_byte_size), 0),
    );
    const columns = await columnsOf(file, metadata, header);
    const grid = gridOf(size, header.length, (row, column) => columns[column][row]);
    return [{ label: '', open: () => ({ format: 'Parquet', unit: 'row', grid, header }) }];
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${name}: the Parquet file is damaged, or uses what cannot be read (${(error as Error).message.slice(0, 120)})`,
    );
  }
}
