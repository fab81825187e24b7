// Small molecules for tests, and short runs on them.
import { readFileSync } from 'node:fs';
import { moleculeFromSmiles } from '../src/data/molecules/chemistry';
import { withShape } from '../src/data/molecules/force-field/embed';
import { readMolecules } from '../src/data/molecules/read';
import { readData } from '../src/notebook/load-data';
import { fileOf } from './own-files';

/** Two MMFF94 shapes of each of four molecules, and what RDKit says of them. */
export const PAIRS = readFileSync('test/fixtures/molecules/pairs.sdf', 'utf8');
export const RDKIT = JSON.parse(readFileSync('test/fixtures/molecules/reference.json', 'utf8'));

export const TINY = { width: 8, schnetLayers: 1, ginLayers: 1, batch: 4, levels: 20 };

export const shaped = (smiles) => withShape(moleculeFromSmiles(smiles));

export async function moleculesIn(content, reading = {}) {
  const logs = [];
  const read = await readMolecules(
    { files: { molecules: fileOf('m.txt', content, reading) }, logs },
    'molecules',
  );
  return { ...read, warnings: logs[0].warnings };
}

export function moleculeData(task, contents, target = []) {
  const files = Object.fromEntries(
    Object.entries(contents).map(([role, text]) => [role, fileOf(`${role}.txt`, text)]),
  );
  return readData(task, { files, target, controls: [], seed: 0, logs: [] });
}

/** A turn about a unit axis, by Rodrigues' formula, then perhaps a mirror, and a shift. */
export function moved(positions, [axis, angle, mirror, shift]) {
  const k = axis.map((value) => value / Math.hypot(...axis));
  return positions.map((_, i) => {
    const [v, a] = [positions.subarray(i - (i % 3)), i % 3];
    const [b, c] = [(a + 1) % 3, (a + 2) % 3];
    const along = k[a] * (k[0] * v[0] + k[1] * v[1] + k[2] * v[2]);
    return (
      mirror * (along + (v[a] - along) * Math.cos(angle) + (k[b] * v[c] - k[c] * v[b]) * Math.sin(angle)) +
      shift
    );
  });
}

/** Atom i of the result is atom order[i]. */
export function renumbered(molecule, order) {
  return {
    ...molecule,
    atoms: order.map((atom) => molecule.atoms[atom]),
    bonds: molecule.bonds.map((bond) => ({
      ...bond,
      from: order.indexOf(bond.from),
      to: order.indexOf(bond.to),
    })),
    positions: Float64Array.from(
      order.flatMap((atom) => Array.from(molecule.positions.subarray(3 * atom, 3 * atom + 3))),
    ),
  };
}
