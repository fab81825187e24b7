// The molecules of one file. Those that cannot be read are named and skipped.
import { counted, InputError, quote } from '../errors';
import { TITLE } from '../formats/sdf';
import { openSheet, type Inputs } from '../inputs';
import { assertAtMost } from '../limits';
import { isGap, isNumericColumn } from '../table/numbers';
import type { Sheet } from '../table/sheet';
import {
  correctedColumn,
  dataColumns,
  findColumn,
  lineOf,
  markUse,
  placeOf,
  readTable,
  textAt,
  textsIn,
  type Table,
} from '../table/table';
import { moleculeFromMolfile, moleculeFromSmiles } from './chemistry';
import { MOST_ATOMS, type Molecule } from './molecule';
import { largestPart } from './parts';
import { isMoleculeHeader, smilesColumn, withListAsTable } from './smiles';

const MOST_MOLECULES = 100_000;
const MOST_NAMED = 10;
const NAME_COLUMNS = ['id', 'name', 'compound id', 'mol id', 'molecule id', 'molecule', 'compound', TITLE];

export interface MoleculeColumns {
  table: Table;
  /** The columns of the structures and of their names, which are no targets. */
  taken: [structures: number, names: number | undefined];
}

export interface MoleculeTable extends MoleculeColumns {
  molecules: Molecule[];
  /** The row of each molecule in the table. */
  rows: number[];
}

/** "records 3, 17 and 2 more" */
export function placesOf(table: Table, rows: readonly number[]): string {
  const more = rows.length > MOST_NAMED ? ` and ${rows.length - MOST_NAMED} more` : '';
  const lines = rows.slice(0, MOST_NAMED).map((row) => lineOf(table, row));
  return `${table.sheet.unit}${rows.length > 1 ? 's' : ''} ${lines.join(', ')}${more}`;
}

/** One warning for all the rows that it is about. */
export function warnOf(table: Table, rows: readonly number[], warning: string): void {
  if (rows.length > 0)
    table.sheet.log.warnings.push(`${table.sheet.name}, ${placesOf(table, rows)}: ${warning}`);
}

function nameColumn(table: Table, structures: number, target: readonly string[]): number | undefined {
  const { reading, molfiles } = table.sheet;
  if (reading.id !== undefined) return correctedColumn(table, reading.id);
  if (molfiles && textsIn(table, 0).some(Boolean)) return 0;
  const named = findColumn(table, NAME_COLUMNS);
  if (named !== undefined && named !== structures && !target.includes(table.header[named])) return named;
  const isDistinct = (column: number): boolean =>
    new Set(textsIn(table, column)).size > 0.9 * table.records.length;
  return dataColumns(table).find(
    (column) =>
      column !== structures &&
      isDistinct(column) &&
      (table.records.length > 2 || !table.sheet.log.guesses.header) &&
      (!isNumericColumn(table, column) || /(^|[\s_.])id$/i.test(table.header[column])),
  );
}

function withinLimit(molecule: Molecule): Molecule {
  if (molecule.atoms.length > MOST_ATOMS)
    throw new InputError(
      `it has ${molecule.atoms.length} atoms with its hydrogens, and the limit is ${MOST_ATOMS}`,
    );
  return molecule;
}

/** One molecule that a person typed. */
export function typedMolecule(smiles: string): Molecule {
  const molecule = withinLimit(moleculeFromSmiles(smiles.trim()));
  if (largestPart(molecule) !== molecule)
    throw new InputError(`${quote(smiles)} is a salt or a mixture; type one of its parts`);
  return molecule;
}

function reportSkipped(table: Table, faults: ReadonlyMap<number, string>): void {
  const { name, log } = table.sheet;
  const messages = [...faults].map(([row, cause]) => `${name}, ${placeOf(table, row)}: ${cause}`);
  if (faults.size === table.records.length)
    throw new InputError(
      `${messages[0]}${faults.size > 1 ? '; and no other molecule can be read either' : ''}`,
    );
  log.warnings.push(...messages.slice(0, MOST_NAMED).map((message) => `${message}; it is skipped.`));
  const others = [...faults.keys()].slice(MOST_NAMED);
  warnOf(table, others, `${counted(others.length, 'more molecule')} cannot be read, so skipped too.`);
}

/** A list is opened again as whole lines, since splitting it into cells would trim the spaces in its names. */
async function openTableOrList(inputs: Inputs, role: string): Promise<Sheet> {
  const sheet = await openSheet(inputs, role);
  if (withListAsTable(sheet) === sheet) return sheet;
  const reading = { ...sheet.reading, separator: 'none' } as const;
  const lines = await openSheet(
    { files: { [role]: { ...(inputs.files[role] ?? Object.values(inputs.files)[0]), reading } }, logs: [] },
    role,
  );
  return withListAsTable({ ...lines, log: sheet.log });
}

export async function openMolecules(
  inputs: Inputs,
  role: string,
  target: readonly string[] = [],
): Promise<MoleculeColumns> {
  const sheet = await openTableOrList(inputs, role);
  const { name, molfiles, log } = sheet;
  log.format = sheet.format;
  const table = readTable(sheet, isMoleculeHeader);
  assertAtMost(name, table.records.length, MOST_MOLECULES, 'molecules');
  const structures = molfiles ? 1 : smilesColumn(table, 0.6);
  if (structures === undefined)
    throw new InputError(
      `${name}: it is not SDF or MOL, and no column holds SMILES; call one ${quote('smiles')}`,
    );
  const names = nameColumn(table, structures, target);
  markUse(table, 'molecule', [structures]);
  markUse(table, 'id', [names]);
  return { table, taken: [structures, names] };
}

export async function readMolecules(
  inputs: Inputs,
  role: string,
  target: readonly string[] = [],
): Promise<MoleculeTable> {
  const read: MoleculeTable = { ...(await openMolecules(inputs, role, target)), molecules: [], rows: [] };
  const {
    table,
    taken: [structures, names],
  } = read;
  const { molfiles } = table.sheet;
  const faults = new Map<number, string>();
  const salts: number[] = [];
  for (const [row, record] of table.records.entries()) {
    const [text, given] = [
      textAt(table, row, structures),
      names === undefined ? '' : textAt(table, row, names),
    ];
    try {
      if (text === '' || (text.length > 1 && isGap(table, text))) throw new InputError('the SMILES is empty');
      const whole = molfiles
        ? moleculeFromMolfile(molfiles[record], given)
        : moleculeFromSmiles(text, given || text);
      const molecule = withinLimit(largestPart(whole));
      if (molecule !== whole) salts.push(row);
      read.molecules.push(molecule);
      read.rows.push(row);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.set(row, error.message);
    }
  }
  reportSkipped(table, faults);
  warnOf(table, salts, 'a salt or a mixture, of which only the largest fragment is kept.');
  warnOf(
    table,
    read.rows.filter((_, i) => read.molecules[i].atoms.some(({ radical }) => radical)),
    'a radical; if that is not meant, a hydrogen or a bond order is missing.',
  );
  return read;
}
