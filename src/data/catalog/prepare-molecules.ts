// From the upstream archives of molecules to the SDF files that a user would give.
import { gunzipSync } from 'fflate';
import { parseTar } from 'nanotar';
import { sdfRecords } from '../formats/sdf';
import { bondsAway } from '../molecules/molecule';
import { textFile, type SourceFile } from '../source-file';
import type { CatalogData } from './entry';

const VALENCES: Partial<Record<string, number[]>> = { H: [1], C: [4], N: [3], O: [2], S: [2, 4, 6] };
const SCORED = { every: 6, count: 100 };

const decoded = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

function unpacked(archive: Uint8Array): Map<string, string> {
  return new Map(
    parseTar(gunzipSync(archive).slice()).map(({ name, text }) => [name.replace(/^.*\//, ''), text]),
  );
}

/** The bonds of these files were guessed from the coordinates, and one record in eight is in pieces or has wrong orders. */
function isSound(record: string): boolean {
  const lines = record.split('\n');
  const numbers = (line: string): number[] => [0, 3, 6].map((at) => Number(line.slice(at, at + 3)));
  const [atomCount, bondCount] = numbers(lines[3]);
  const symbols = lines.slice(4, 4 + atomCount).map((line) => line.slice(31, 34).trim());
  const [valence, neighbours] = [symbols.map(() => 0), symbols.map((): number[] => [])];
  for (const [from, to, order] of lines.slice(4 + atomCount, 4 + atomCount + bondCount).map(numbers))
    for (const [end, other] of [
      [from, to],
      [to, from],
    ]) {
      valence[end - 1] += order;
      neighbours[end - 1].push(other - 1);
    }
  return (
    symbols.every((symbol, atom) => VALENCES[symbol]?.includes(valence[atom])) &&
    !bondsAway(neighbours, 0).includes(-1)
  );
}

function withField(record: string, name: string, value: string): string {
  return `${record.slice(0, record.indexOf('M  END'))}M  END\n>  <${name}>\n${value}\n\n$$$$\n`;
}

/** Ids that end in 0 are for testing, and those that end in 1 are set aside. A title's number, not its place, gives its energy. */
export function qm7(archive: Uint8Array): CatalogData {
  const files = unpacked(archive);
  const energies = (files.get('gdb7.sdf.csv') ?? '').split('\n').slice(1);
  const kept = sdfRecords(files.get('gdb7.sdf') ?? '')
    .filter((record) => record.startsWith('gdb7k_') && isSound(record))
    .map((record, row) => ({ record, row, id: Number.parseInt(record.slice('gdb7k_'.length)) }));
  const rowsWhere = (test: (digit: number) => boolean): number[] =>
    kept.filter(({ id }) => test(id % 10)).map(({ row }) => row);
  const text = kept.map(({ record, id }) => withField(record, 'atomisation energy', energies[id])).join('');
  return {
    files: { molecules: textFile('qm7.sdf', text) },
    split: {
      training: rowsWhere((digit) => digit > 1),
      heldOut: rowsWhere((digit) => digit === 0)
        .filter((_, i) => i % SCORED.every === 0)
        .slice(0, SCORED.count),
    },
  };
}

export function gdb1k(bytes: Uint8Array): SourceFile {
  const records = sdfRecords(decoded(bytes)).filter(isSound);
  return textFile('gdb1k.sdf', records.map((record) => `${record}$$$$\n`).join(''));
}

export function freeSolv(shapes: Uint8Array, values: Uint8Array): SourceFile {
  const files = unpacked(shapes);
  const records = decoded(values)
    .split('\n')
    .filter((line) => line.startsWith('mobley'))
    .map((line) => line.split('; '))
    .map(([id, , , measured]) => withField(files.get(`${id}.sdf`) ?? '', 'hydration free energy', measured));
  return textFile('freesolv.sdf', records.join(''));
}
