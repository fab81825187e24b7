// A small generic force field, with the radii, angles and barriers of DREIDING (Mayo, Olafson and Goddard, 1990).
// Energies are in kcal/mol and lengths in ångström. It has no charges and no hydrogen bonds.
import { bondsAway, neighbourLists, radiusOf, type Bond, type Centre, type Molecule } from '../molecule';

/** E = ½ k (r − length)² */
export type Stretch = { atoms: [number, number]; k: number; length: number };
/** E = ½ k (cos θ − cosine)² + linear (1 + cos θ), at the second atom. */
export type Bend = { atoms: [number, number, number]; k: number; cosine: number; linear: number };
/** E = Σ powers[n − 1] cosⁿ φ */
export type Twist = { atoms: [number, number, number, number]; powers: [number, number, number] };
/** E = ½ k V² for the volume V that three bonds span, or with `least` only for what V lacks of that. */
export type Volume = { atoms: [number, number, number, number]; k: number; least?: number };

export interface Terms {
  stretches: Stretch[];
  bends: Bend[];
  twists: Twist[];
  volumes: Volume[];
  /** Four numbers for each pair three or more bonds apart: the atoms, and R₀² and D₀ of a Lennard-Jones well. */
  contacts: Float64Array;
}

/** Tetrahedral, planar without a multiple bond or aromatic, with a double bond, and linear. */
type Kind = '3' | 'R' | '2' | '1';

const BOND_RADII: Partial<Record<string, number>> = {
  H: 0.33,
  B: 0.79,
  C3: 0.77,
  CR: 0.7,
  C2: 0.67,
  C1: 0.602,
  N3: 0.702,
  NR: 0.65,
  N2: 0.615,
  N1: 0.556,
  O: 0.66,
  O2: 0.56,
  F: 0.611,
  Si: 0.937,
  P: 0.89,
  S: 1.04,
  Cl: 0.997,
  Br: 1.167,
  I: 1.36,
};
const ANGLES: Partial<Record<string, number>> = { N: 106.7, O: 104.51, P: 93.3, S: 92.1 };
const TETRAHEDRAL = 109.471;
const WELLS: Partial<Record<string, [reach: number, depth: number]>> = {
  H: [3.195, 0.0152],
  C: [3.8983, 0.0951],
  N: [3.6621, 0.0774],
  O: [3.4046, 0.0957],
  F: [3.472, 0.0725],
  S: [4.03, 0.344],
  Cl: [3.9503, 0.2833],
  Br: [3.95, 0.37],
};
const HEAVY_WELL = [4.15, 0.32];
const STIFFNESS = { stretch: 700, bend: 100, plane: 10, centre: 100 };
const BARRIER = { single: 2, conjugated: 5, aromatic: 25, double: 45 };
/** A C–C single bond between planar atoms or beside a triple bond, and a double bond at sulphur, differ from the sum of the radii. */
const ADJUSTMENT = { conjugated: 0.1, hypervalent: -0.12 };

function kindsOf({ atoms, bonds }: Molecule, neighbours: readonly number[][]): Kind[] {
  const [extra, isAromatic] = [atoms.map(() => 0), atoms.map(() => false)];
  for (const bond of bonds)
    for (const end of [bond.from, bond.to]) {
      extra[end] += bond.order - 1;
      isAromatic[end] ||= bond.isAromatic;
    }
  const isUnsaturated = (atom: number): boolean =>
    isAromatic[atom] || (extra[atom] > 0 && atoms[atom].element < 10);
  return atoms.map(({ symbol, element }, atom) => {
    const { length: degree } = neighbours[atom];
    if (isAromatic[atom]) return 'R';
    if (degree > 3 || (element > 10 && degree > 1)) return '3';
    if (extra[atom] > 0) return extra[atom] > 1 && degree < 3 ? '1' : '2';
    // A lone pair beside a multiple bond joins it, as in amides and esters.
    const isConjugated = 'NO'.includes(symbol) && neighbours[atom].some(isUnsaturated);
    return isConjugated || symbol === 'B' ? 'R' : '3';
  });
}

function bendsAt(atom: number, others: readonly number[], degrees: number): Bend[] {
  const [cosine, isLinear] = [Math.cos((degrees * Math.PI) / 180), degrees === 180];
  const stiffness = isLinear
    ? { k: 0, linear: STIFFNESS.bend }
    : { k: STIFFNESS.bend / (1 - cosine ** 2), linear: 0 };
  return others.flatMap((a, i) =>
    others.slice(i + 1).map((b): Bend => ({ atoms: [a, atom, b], cosine, ...stiffness })),
  );
}

/** The barrier of a bond is shared among its torsions. */
function twistsAbout(bond: Bond, kinds: readonly Kind[], neighbours: readonly number[][]): Twist[] {
  const { from, to, order, isAromatic, sides } = bond;
  const ends = [kinds[from], kinds[to]];
  const tetrahedral = ends.filter((kind) => kind === '3').length;
  if (ends.includes('1') || tetrahedral === 1) return [];
  const paths = neighbours[from].flatMap((a) =>
    neighbours[to].flatMap((d): Twist['atoms'][] =>
      a === to || d === from || a === d ? [] : [[a, from, to, d]],
    ),
  );
  const barrier = tetrahedral
    ? BARRIER.single
    : BARRIER[isAromatic ? 'aromatic' : order === 2 ? 'double' : 'conjugated'];
  const share = barrier / paths.length;
  return paths.map((atoms): Twist => {
    // ½ V cos 3φ staggers, −V cos² φ flattens, and ∓ 2V cos φ flattens on the stated side.
    if (tetrahedral) return { atoms, powers: [-1.5 * share, 0, 2 * share] };
    if (!sides) return { atoms, powers: [0, -share, 0] };
    const isCis = sides.areTogether === ((atoms[0] === sides.near) === (atoms[3] === sides.far));
    return { atoms, powers: [(isCis ? -2 : 2) * share, 0, 0] };
  });
}

/** Every three bonds of a centre are held, or the fourth could stay on the wrong side. */
function handedVolumes({ atom, around: [a, b, c] }: Centre, others: readonly number[]): Volume[] {
  const withFourth = others
    .filter((d) => ![a, b, c].includes(d))
    .flatMap((d) => [
      [b, a, d],
      [c, b, d],
      [a, c, d],
    ]);
  return [[a, b, c], ...withFourth].map(([i, j, k]) => ({
    atoms: [atom, i, j, k],
    k: STIFFNESS.centre,
    least: 1,
  }));
}

function contactsOf({ atoms }: Molecule, neighbours: readonly number[][]): Float64Array {
  const wells = atoms.map(({ symbol }) => WELLS[symbol] ?? HEAVY_WELL);
  const contacts: number[] = [];
  for (const a of atoms.keys()) {
    const away = bondsAway(neighbours, a);
    for (let b = a + 1; b < atoms.length; b++)
      if (away[b] > 2)
        contacts.push(a, b, ((wells[a][0] + wells[b][0]) / 2) ** 2, Math.sqrt(wells[a][1] * wells[b][1]));
  }
  return Float64Array.from(contacts);
}

export function termsOf(molecule: Molecule): Terms {
  const { atoms, bonds, centres } = molecule;
  const neighbours = neighbourLists(molecule);
  const kinds = kindsOf(molecule, neighbours);
  const radii = atoms.map(
    (atom, i) => BOND_RADII[atom.symbol + kinds[i]] ?? BOND_RADII[atom.symbol] ?? radiusOf(atom),
  );
  const stretches = bonds.map(({ from, to, order, isAromatic }): Stretch => {
    const ends = [from, to];
    const isBesideTriple = ends.some((end) => kinds[end] === '1');
    const isConjugated =
      order === 1 &&
      !isAromatic &&
      ends.every((end) => (isBesideTriple || kinds[end] !== '3') && atoms[end].symbol === 'C');
    const isHypervalent = order === 2 && ends.some((end) => atoms[end].symbol === 'S');
    const adjustment = isConjugated ? ADJUSTMENT.conjugated : isHypervalent ? ADJUSTMENT.hypervalent : 0;
    return {
      atoms: [from, to],
      k: STIFFNESS.stretch * (isAromatic ? 1.5 : order),
      length: radii[from] + radii[to] - 0.01 + adjustment,
    };
  });
  const angleAt = (atom: number): number => {
    if (kinds[atom] !== '3') return kinds[atom] === '1' ? 180 : 120;
    return neighbours[atom].length > 3 ? TETRAHEDRAL : (ANGLES[atoms[atom].symbol] ?? TETRAHEDRAL);
  };
  const planes = neighbours.flatMap(([a, b, c, d], atom): Volume[] =>
    kinds[atom] !== '3' && c !== undefined && d === undefined
      ? [{ atoms: [atom, a, b, c], k: STIFFNESS.plane }]
      : [],
  );
  return {
    stretches,
    bends: neighbours.flatMap((others, atom) => bendsAt(atom, others, angleAt(atom))),
    twists: bonds.flatMap((bond) => twistsAbout(bond, kinds, neighbours)),
    volumes: [...planes, ...centres.flatMap((centre) => handedVolumes(centre, neighbours[centre.atom]))],
    contacts: contactsOf(molecule, neighbours),
  };
}
