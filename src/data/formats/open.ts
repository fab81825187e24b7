// From a file's bytes to its parts. The format is told by content, and each parser is loaded only when it is needed.
import { InputError } from '../errors';
import { assertAtMost, assertReadableSize, DEEPEST_ARCHIVE, MOST_BYTES } from '../limits';
import type { SourceFile } from '../source-file';
import type { Part } from '../table/sheet';
import { decodeText, startOf } from '../text/decode';
import { readDelimited } from './delimited';

const AS_TABLE = 'save it as CSV or xlsx';
const UNPACK = 'unpack it, or pack it with zip or gzip';

/** Formats that people bring and Credence does not read, by how they start. */
const REFUSED: [start: string, what: string, cure: string][] = [
  ['\xd0\xcf\x11\xe0', 'an old .xls workbook, or one with a password', AS_TABLE],
  ['MATLAB 7.3', 'a MATLAB file of version 7.3', "save it again with save(name, '-v7')"],
  ['\x89HDF', 'an HDF5 file', 'save it as Parquet, npz or CSV'],
  ['ARROW1', 'a Feather file', 'save it as Parquet or CSV'],
  ['SQLite format', 'a database', 'export a table as CSV'],
  ['%PDF', 'a PDF document', AS_TABLE],
  ['\x89PNG', 'a picture', AS_TABLE],
  ['\xff\xd8\xff', 'a picture', AS_TABLE],
  ['\0\0\x27\x0a', 'a shapefile', 'convert it to GeoJSON'],
  ['X\n\0\0', 'an R data file', 'save it with write.csv'],
  ['RDX', 'an R data file', 'save it with write.csv'],
  ['BZh91AY', 'a bzip2 archive', UNPACK],
  ['\xfd7zXZ', 'an xz archive', UNPACK],
  ['7z\xbc\xaf', 'a 7z archive', UNPACK],
  ['Rar!\x1a', 'a RAR archive', UNPACK],
  ['\x28\xb5\x2f\xfd', 'a Zstandard archive', UNPACK],
  ...['\x02', '\x03', '\x04', '\x05'].map((protocol): [string, string, string] => [
    `\x80${protocol}`,
    'a Python pickle, which can run code',
    'save it as Parquet, npz or CSV',
  ]),
];

/** Version 4 has no signature: it starts with a small type code, two sizes, a flag and the length of a name. */
function isMatVersion4(bytes: Uint8Array): boolean {
  if (bytes.length < 22) return false;
  const view = new DataView(bytes.buffer, bytes.byteOffset, 20);
  return [true, false].some((isLittle) => {
    const [type, , , imaginary, nameLength] = [0, 4, 8, 12, 16].map((at) => view.getUint32(at, isLittle));
    return (
      type - (isLittle ? 0 : 1000) < 53 &&
      type >= (isLittle ? 0 : 1000) &&
      imaginary < 2 &&
      nameLength > 1 &&
      nameLength < 257
    );
  });
}

/** What an archive, and those inside it, have used of the limits. */
export interface Unpacking {
  depth: number;
  bytesLeft: { count: number };
}

/** Old molfiles state no version, and are told by their first atom. */
const MOLFILE = /^[ \d]{6,40}(V[23]000 *$|[\r\n]+( +-?\d+\.\d{4}){3} [A-Z])/m;

async function textParts(source: SourceFile): Promise<Part[]> {
  const start = startOf(source);
  if (MOLFILE.test(startOf(source, 1 << 14)))
    return (await import('./sdf')).readSdf(source.name, decodeText(source));
  if (/^%%?MatrixMarket/i.test(start)) return (await import('./matrix-market')).readMatrixMarket(source);
  if (/^(<\?xml|<!--|<!doctype|<html|<graphml|<gexf)/i.test(start))
    return (await import('./xml-graph')).readXmlGraph(source.name, decodeText(source));
  if (/^(\{\s*("|\}|$)|\[\s*([[\]{"]|$|(-?\d|null|NaN)[^\]\n]*(,|\]\s*$|\n)))/.test(start))
    return (await import('./json')).readJson(source.name, decodeText(source));
  return [{ label: '', open: (reading, isGlance) => readDelimited({ ...source, reading }, isGlance) }];
}

export async function partsOf(
  source: SourceFile,
  unpacking: Unpacking = { depth: 0, bytesLeft: { count: MOST_BYTES } },
): Promise<Part[]> {
  const { name, bytes } = source;
  assertReadableSize(name, bytes.length);
  const head = String.fromCharCode(...bytes.subarray(0, 264));
  const refused = head.startsWith('ustar', 257)
    ? ['', 'a tar archive', UNPACK]
    : REFUSED.find(([start]) => head.startsWith(start));
  if (refused) throw new InputError(`${name}: this is ${refused[1]}; ${refused[2]}`);

  const isGzip = head.startsWith('\x1f\x8b');
  if (isGzip || head.startsWith('PK\x03\x04') || head.startsWith('PK\x05\x06')) {
    const inner = { ...unpacking, depth: unpacking.depth + 1 };
    assertAtMost(name, inner.depth, DEEPEST_ARCHIVE, 'archives inside one another');
    const open = (member: SourceFile): Promise<Part[]> => partsOf(member, inner);
    return isGzip
      ? (await import('./gzip')).readGzip(source, unpacking, open)
      : (await import('./zip')).readZip(source, unpacking, open);
  }
  if (head.startsWith('PAR1')) return (await import('./parquet')).readParquet(source);
  if (head.startsWith('\x93NUMPY')) return (await import('./npy')).npyParts([{ ...source, label: '' }]);
  if (head.startsWith('MATLAB 5.0')) return (await import('./mat')).readMat(source, unpacking);
  if (isMatVersion4(bytes)) return (await import('./mat-4')).readMat4(source);
  return textParts(source);
}
