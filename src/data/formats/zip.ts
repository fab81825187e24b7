// A zip archive, which may be a workbook, a set of NumPy arrays, or any files.
import { Uint8ArrayReader, ZipReader } from '@zip.js/zip.js/lib/zip-core-native.js';
import { InputError } from '../errors';
import { assertAtMost, assertUnpackedSize, MOST_MARKUP_BYTES, MOST_PARTS } from '../limits';
import type { SourceFile } from '../source-file';
import type { Part } from '../table/sheet';
import { packedIn } from './gzip';
import { joined } from './binary';
import { spend } from './inflate';
import type { Unpacking } from './open';

/** What systems and authors put beside the data. */
const CLUTTER =
  /(^|\/)(__MACOSX\/|\.|~\$|thumbs\.db$|(readme|licen[cs]e|citation)[^/]*$)|\.(md|pdf|png|jpe?g|html?|docx?|py|r|m)$/i;

export type Member = SourceFile & { label: string };

async function membersOf({ name, bytes, reading }: SourceFile, unpacking: Unpacking): Promise<Member[]> {
  const reader = new ZipReader(new Uint8ArrayReader(bytes), { useWebWorkers: false, checkSignature: true });
  let place = name;
  try {
    const files = [];
    for await (const entry of reader.getEntriesGenerator()) {
      if (!entry.directory) files.push(entry);
      assertAtMost(name, files.length, MOST_PARTS, 'files in an archive');
    }
    const isWorkbook = files.some(({ filename }) => filename === 'xl/workbook.xml');
    const wanted = files.filter(({ filename }) =>
      isWorkbook ? /\.(xml|rels)$/.test(filename) : !CLUTTER.test(filename),
    );
    const claimed = wanted.reduce((total, { uncompressedSize }) => total + uncompressedSize, 0);
    if (isWorkbook) assertUnpackedSize(name, claimed, MOST_MARKUP_BYTES);
    spend(name, claimed, unpacking);

    const members: Member[] = [];
    for (const file of wanted) {
      place = `${name}, ${file.filename}`;
      if (file.encrypted) throw new InputError(`${place}: it has a password; unpack it first`);
      const pieces: Uint8Array[] = [];
      let left = file.uncompressedSize;
      const write = (piece: Uint8Array): void => {
        if ((left -= piece.length) < 0) throw new RangeError('It is larger than it claims');
        pieces.push(piece);
      };
      await file.getData(new WritableStream({ write }));
      members.push({ name: place, label: file.filename, bytes: joined(pieces), reading });
    }
    return members;
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${place}: the archive or workbook is cut short or damaged; copy or download it again`,
    );
  }
}

export async function readZip(
  source: SourceFile,
  unpacking: Unpacking,
  open: (member: SourceFile) => Promise<Part[]>,
): Promise<Part[]> {
  const members = await membersOf(source, unpacking);
  const has = (label: string): boolean => members.some((member) => member.label === label);
  if (has('xl/workbook.xml')) return (await import('./xlsx')).readXlsx(source.name, members);
  if (has('[Content_Types].xml') || has('META-INF/manifest.xml') || has('Index/Document.iwa'))
    throw new InputError(
      `${source.name}: this is an office document other than xlsx; save it as CSV or xlsx`,
    );
  if (members.length === 0) throw new InputError(`${source.name}: the archive holds no data file`);
  if (members.every(({ label }) => label.endsWith('.npy'))) return (await import('./npy')).npyParts(members);

  const parts: Part[] = [];
  for (const member of members) {
    // A file that cannot be read matters only if it is the one that is chosen.
    const found = await open(member).catch((error: unknown): Part[] => [
      { label: '', open: () => Promise.reject(error as Error) },
    ]);
    for (const part of found)
      parts.push({ ...packedIn('zip', part), label: [member.label, part.label].filter(Boolean).join('/') });
  }
  return parts;
}
