// All that is asked of OpenChemLib: parsing, aromaticity, missing hydrogens and descriptors.
import { Molecule as Parsed, MoleculeProperties } from 'openchemlib';
import { InputError, quote } from '../errors';
import { range } from '../vectors';
import {
  bareGraph,
  HYDROGEN,
  LAST_ELEMENT,
  MOST_ATOMS,
  neighbourLists,
  type Atom,
  type Bond,
  type Centre,
  type Molecule,
} from './molecule';

/** OpenChemLib counts radical states in sixteens. */
const RADICAL_UNIT = Parsed.cAtomRadicalStateS;
/** Longer than any SMILES of a molecule within the limit, and short enough to parse at once. */
const LONGEST_SMILES = 20 * MOST_ATOMS;

function atomOf(parsed: Parsed, index: number, place: number): Atom {
  const [element, symbol] = [parsed.getAtomicNo(index), parsed.getAtomLabel(index)];
  if (element < 1 || element > LAST_ELEMENT) throw new InputError(`atom ${place + 1} is not an element`);
  // Nitro groups and azides are often written with five bonds at the nitrogen.
  const allowed = parsed.getMaxValence(index) + (symbol === 'N' && parsed.getAtomPi(index) === 2 ? 1 : 0);
  if (parsed.getOccupiedValence(index) > allowed)
    throw new InputError(`atom ${place + 1}, ${symbol}, has more bonds than it can have`);
  return {
    element,
    symbol,
    charge: parsed.getAtomCharge(index),
    mass: parsed.getAtomMass(index),
    radical: parsed.getAtomRadical(index) / RADICAL_UNIT,
  };
}

/** Parities refer to the neighbours in the order of their numbers, with hydrogens last. */
function neighboursInOrder(parsed: Parsed, atom: number): number[] {
  return range(parsed.getConnAtoms(atom))
    .map((i) => parsed.getConnAtom(atom, i))
    .toSorted((a, b) => a - b);
}

function bondOf(parsed: Parsed, bond: number, placeOf: readonly number[]): Bond {
  const [from, to] = ([0, 1] as const).map((end) => parsed.getBondAtom(end, bond));
  const [order, parity] = [parsed.getBondOrder(bond), parsed.getBondParity(bond)];
  if (order < 1 || order > 3) throw new InputError('a bond is not single, double, triple or aromatic');
  const [near, far] = [from, to].map((end) =>
    neighboursInOrder(parsed, end).find((other) => other !== from && other !== to),
  );
  const areTogether = parity === Parsed.cBondParityZor2;
  const isStated = order === 2 && (areTogether || parity === Parsed.cBondParityEor1);
  return {
    from: placeOf[from],
    to: placeOf[to],
    order,
    isAromatic: parsed.isAromaticBond(bond),
    ...(isStated &&
      near !== undefined &&
      far !== undefined && { sides: { near: placeOf[near], far: placeOf[far], areTogether } }),
  };
}

function centresOf(parsed: Parsed, placeOf: readonly number[]): Centre[] {
  return range(parsed.getAtoms()).flatMap((atom): Centre[] => {
    const parity = parsed.getAtomParity(atom);
    const [a, b, c] = neighboursInOrder(parsed, atom).map((other) => placeOf[other]);
    if ((parity !== Parsed.cAtomParity1 && parity !== Parsed.cAtomParity2) || c === undefined) return [];
    return [{ atom: placeOf[atom], around: parity === Parsed.cAtomParity1 ? [a, c, b] : [a, b, c] }];
  });
}

/** `indexOf` gives OpenChemLib's number for each atom in the order wanted. Missing hydrogens follow the others. */
function moleculeOf(parsed: Parsed, name: string, indexOf = range(parsed.getAllAtoms())): Molecule {
  if (indexOf.length === 0) throw new InputError('it has no atoms');
  if (parsed.isFragment()) throw new InputError('it is a search pattern, and not a molecule');
  parsed.ensureHelperArrays(Parsed.cHelperRings);
  const placeOf: number[] = [];
  indexOf.forEach((index, place) => (placeOf[index] = place));
  const atoms = indexOf.map((index, place) => atomOf(parsed, index, place));
  const bonds = range(parsed.getAllBonds()).map((bond) => bondOf(parsed, bond, placeOf));
  indexOf.forEach((index, from) => {
    for (let missing = parsed.getImplicitHydrogens(index); missing > 0; missing--) {
      bonds.push({ from, to: atoms.length, order: 1, isAromatic: false });
      atoms.push({ element: HYDROGEN, symbol: 'H', charge: 0, mass: 0, radical: 0 });
    }
  });
  return { name, atoms, bonds, centres: centresOf(parsed, placeOf) };
}

/** The parser's complaints start with the names of its classes. */
function parsing<T>(cause: (complaint: string) => string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw new InputError(cause(/SmilesParser: (.*?)\.?$/.exec(String(error))?.[1] ?? ''));
  }
}

export function moleculeFromSmiles(smiles: string, name = smiles): Molecule {
  if (smiles.length > LONGEST_SMILES) throw new InputError(`it has more than ${MOST_ATOMS} atoms`);
  const cause = (complaint: string): string =>
    `${quote(smiles)} is not valid SMILES${complaint ? ` (${complaint})` : ''}`;
  // The parser lets these pass.
  if (smiles.split('(').length !== smiles.split(')').length)
    throw new InputError(cause('its brackets do not pair up'));
  if (/[=#]{2}|[=#(]$|[^\s!-~]/.test(smiles.split(/\s/)[0])) throw new InputError(cause(''));
  const parsed = parsing(cause, () => Parsed.fromSmiles(smiles, { noCoordinates: true }));
  return moleculeOf(parsed, name);
}

/** Bonds that are written as aromatic get a Kekulé form when they are copied. */
function kekulised(parsed: Parsed): Parsed {
  const bonds = range(parsed.getAllBonds());
  if (!bonds.some((bond) => parsed.getBondType(bond) === Parsed.cBondTypeDelocalized)) return parsed;
  const copy = new Parsed(parsed.getAllAtoms(), bonds.length);
  parsed.copyMoleculeByAtoms(
    copy,
    range(parsed.getAllAtoms()).map(() => true),
    true,
    null,
  );
  return copy;
}

/** A drawing has no depth. A truly flat molecule is told from one by the header, or by having no atom with four bonds. */
function isDrawing(molecule: Molecule, written: Float64Array, dimensions: string): boolean {
  if (written.some((value, i) => i % 3 === 2 && Math.abs(value - written[2]) > 1e-6)) return false;
  const count = written.length / 3;
  const lists = neighbourLists(molecule);
  if (lists.some((others) => others.filter((other) => other < count).length > 3)) return true;
  if (written.every((value) => value === 0)) return true;
  return dimensions !== '3D' && (dimensions === '2D' || count < molecule.atoms.length);
}

/** The parser moves the bonds of hydrogens to the end. */
function inWrittenOrder(bonds: readonly Bond[], lines: readonly string[]): Bond[] {
  const places = new Map(
    lines.map((line, place) => [`${Number(line.slice(0, 3)) - 1} ${Number(line.slice(3, 6)) - 1}`, place]),
  );
  const placeOf = ({ from, to }: Bond): number => places.get(`${from} ${to}`) ?? lines.length;
  return bonds.toSorted((a, b) => placeOf(a) - placeOf(b));
}

/** Atoms and bonds keep their order. A drawing gets no positions, and a shape speaks for its own stereochemistry. */
export function moleculeFromMolfile(molfile: string, name: string): Molecule {
  const lines = molfile.split('\n');
  if (!lines.some((line) => /^M\s+END/.test(line))) throw new InputError('it is cut short before "M  END"');
  const cause = (): string => 'its table of atoms and bonds is damaged';
  const { molecule: read, map } = parsing(cause, () => Parsed.fromMolfileWithAtomMap(molfile));
  const indexOf = map ? Array.from(map) : [];
  const [atomCount, bondCount] = [0, 3].map((at) => Number(lines[3]?.slice(at, at + 3)));
  const isV2000 = !lines[3]?.includes('V3000');
  if (isV2000 && (atomCount !== indexOf.length || bondCount !== read.getAllBonds()))
    throw new InputError(cause());
  // This moves the hydrogens to the end, where the map expects them.
  parsing(cause, () => read.ensureHelperArrays(Parsed.cHelperNeighbours));
  const parsed = kekulised(read);
  // OpenChemLib turns a molecule over as it reads it.
  const written = Float64Array.from(
    indexOf.flatMap((i) => [parsed.getAtomX(i), 0 - parsed.getAtomY(i), 0 - parsed.getAtomZ(i)]),
  );
  if (!written.every(Number.isFinite)) throw new InputError(cause());
  const molecule = moleculeOf(parsed, name, indexOf);
  molecule.bonds = inWrittenOrder(
    molecule.bonds,
    isV2000 ? lines.slice(4 + atomCount, 4 + atomCount + bondCount) : [],
  );
  if (isDrawing(molecule, written, lines[1].slice(20, 22))) return molecule;
  const positions = new Float64Array(3 * molecule.atoms.length).fill(NaN);
  positions.set(written);
  return { ...bareGraph(molecule), positions };
}

function rebuilt({ atoms, bonds }: Molecule): Parsed {
  const parsed = new Parsed(atoms.length, bonds.length);
  for (const { element, charge } of atoms) parsed.setAtomCharge(parsed.addAtom(element), charge);
  for (const { from, to, order } of bonds) parsed.setBondOrder(parsed.addBond(from, to), order);
  parsed.removeExplicitHydrogens(false);
  return parsed;
}

export function descriptorsOf(molecule: Molecule): Record<string, number> {
  const parsed = rebuilt(molecule);
  const { logP, polarSurfaceArea, donorCount, acceptorCount, rotatableBondCount } = new MoleculeProperties(
    parsed,
  );
  return {
    logP,
    'polar surface': polarSurfaceArea,
    weight: parsed.getMolweight(),
    donors: donorCount,
    acceptors: acceptorCount,
    'rotatable bonds': rotatableBondCount,
    'aromatic rings': parsed.getAromaticRingCount(),
    rings: molecule.bonds.length - molecule.atoms.length + 1,
  };
}

/** OpenChemLib's own estimate of the solubility in water, in log₁₀ mol/l. */
export function estimatedSolubility(molecule: Molecule): number {
  return new MoleculeProperties(rebuilt(molecule)).logS;
}
