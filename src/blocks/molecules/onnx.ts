// Networks on one molecule as ONNX files. Its atoms and pairs are inputs, so one file serves every molecule that fits.
import { centred, type Shaped } from '../../data/molecules/molecule';
import {
  equal,
  less,
  onnxNetwork,
  reshape,
  slice,
  sub,
  tensor,
  transpose,
  type OnnxDefinition,
  type OnnxNetwork,
  type Tensor,
} from '../../engine';
import { asColumns, unsortedGroups } from '../../kernels';
import { batchValues, endToEnd, type Batch, type Pairs, type Room } from './batch';

const FEWEST_ATOMS = 64;
/** The atoms within three bonds of one, where none has more than four. */
const MOST_NEAR = 4 + 12 + 36;

/** The example of a saved model that was opened without any molecule to learn from. */
const WATER: Shaped = {
  name: 'water',
  atoms: [8, 1, 1].map((element, i) => ({ element, symbol: 'OHH'[i], charge: 0, mass: 0, radical: 0 })),
  bonds: [1, 2].map((to) => ({ from: 0, to, order: 1, isAromatic: false })),
  centres: [],
  positions: Float64Array.of(0, 0, 0, 0.76, 0.59, 0, -0.76, 0.59, 0),
};

/** Room for any molecule with as many atoms as the largest of these. */
function roomForAll(molecules: readonly Shaped[]): Room {
  const atoms = molecules.reduce((most, molecule) => Math.max(most, molecule.atoms.length), FEWEST_ATOMS);
  const pairs = (atoms * (atoms - 1)) / 2;
  return { molecules: 1, atoms, local: (atoms * MOST_NEAR) / 2, global: pairs };
}

interface OnMolecule extends Pick<OnnxDefinition<string>, 'description' | 'outputs' | 'metadata'> {
  /** The file has room for the largest of these, and the first is its example. */
  molecules: readonly Shaped[];
  forward: (batch: Batch, positions: Tensor) => Record<string, Tensor>;
}

export function moleculeOnnx({ molecules: given, forward, ...rest }: OnMolecule): OnnxNetwork {
  const [example = WATER] = given;
  const room = roomForAll(given);
  const values = batchValues([example], room);
  const tableOf = ({ first, second, type }: typeof values.local, width: number): Tensor =>
    transpose(
      tensor(endToEnd([first.rowOf, second.rowOf, type].slice(0, width), width * type.length), [
        width,
        type.length,
      ]),
    );
  const pairsOf = (table: Tensor): Pairs => {
    const [count, width] = table.shape;
    const [first, second, type = tensor(new Float64Array(count))] = Array.from({ length: width }, (_, j) =>
      reshape(slice(table, j, j + 1, 1), [count]),
    );
    return {
      first: unsortedGroups(first, room.atoms),
      second: unsortedGroups(second, room.atoms),
      type,
      isReal: asColumns(sub(1, equal(first, second))),
    };
  };
  return onnxNetwork({
    ...rest,
    inputs: {
      positions: {
        example: tensor(endToEnd([centred(example.positions)], 3 * room.atoms), [room.atoms, 3]),
        meaning: 'In ångström, about the molecule’s centre.',
      },
      elements: {
        example: tensor(values.element),
        isWhole: true,
        meaning: 'Atomic numbers, and 0 in the spare rows.',
      },
      near: {
        example: tableOf(values.local, 3),
        isWhole: true,
        meaning:
          'Two atoms and their type: 1 to 3 for a bond’s order, 4 if aromatic, 5 and 6 for two and three bonds apart. Spare rows are 0.',
      },
      far: {
        example: tableOf(values.global, 2),
        isWhole: true,
        meaning: 'Every other pair of atoms, once. Spare rows are 0.',
      },
    },
    forward({ positions, elements, near, far }) {
      const isReal = less(0, elements);
      const molecules = unsortedGroups(sub(1, isReal), 2);
      return forward(
        {
          element: elements,
          isReal: asColumns(isReal),
          molecules,
          local: pairsOf(near),
          global: pairsOf(far),
        },
        positions,
      );
    },
  });
}
