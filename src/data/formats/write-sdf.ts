// SDF in the V2000 form, which every chemistry program reads. Atoms and bonds keep their order.
import type { Atom, Shaped } from '../molecules/molecule';

export interface SdfEntry {
  molecule: Shaped;
  fields?: Record<string, string | number>;
}

/** The coordinates show one enantiomer, and not a racemate. */
const IS_CHIRAL = 1;

const columns = (width: number, ...values: number[]): string =>
  values.map((value) => String(value).padStart(width)).join('');

/** A line break, or the mark that ends a record, would turn a name into structure. */
const oneLine = (text: string): string =>
  text.replaceAll(/\p{Cc}/gu, ' ').replace(/^(?=\$\$\$\$|M +END)/, ' ');

function propertyLines(atoms: readonly Atom[]): string[] {
  const properties = { CHG: 'charge', ISO: 'mass', RAD: 'radical' } as const;
  return Object.entries(properties).flatMap(([code, property]) =>
    atoms.flatMap((atom, i) => (atom[property] ? [`M  ${code}  1${columns(4, i + 1, atom[property])}`] : [])),
  );
}

function recordOf({ molecule: { name, atoms, bonds, positions }, fields = {} }: SdfEntry): string {
  const place = (atom: number): string =>
    Array.from(positions.subarray(3 * atom, 3 * atom + 3), (value) => value.toFixed(4).padStart(10)).join('');
  return [
    oneLine(name),
    `${'  Credence'.padEnd(20)}3D`,
    '',
    `${columns(3, atoms.length, bonds.length)}${columns(3, 0, 0, IS_CHIRAL, 0, 0, 0, 0, 0, 999)} V2000`,
    ...atoms.map(({ symbol }, atom) => `${place(atom)} ${symbol.padEnd(3)} 0${'  0'.repeat(11)}`),
    ...bonds.map(({ from, to, order }) => columns(3, from + 1, to + 1, order, 0, 0, 0, 0)),
    ...propertyLines(atoms),
    'M  END',
    ...Object.entries(fields).flatMap(([field, value]) => [`>  <${field}>`, oneLine(String(value)), '']),
    '$$$$\n',
  ].join('\n');
}

export function writeSdf(entries: readonly SdfEntry[]): string {
  return entries.map(recordOf).join('');
}
