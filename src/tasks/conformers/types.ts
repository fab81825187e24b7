import type { Molecule, Shaped } from '../../data/molecules/molecule';
import type { MoleculeSplit } from '../molecules/split';
import type { Picture } from '../pictures';
import type { Layout, TaskResult } from '../task';

export interface ConformerData {
  file: string;
  molecules: Shaped[];
  /** The row of each in its file. */
  rows: number[];
  /** They have no positions. */
  queries: Molecule[];
  isFromForceField: boolean;
  /** Those that a saved model was trained on. */
  elements?: string[];
  warnings: string[];
}

export interface ConformerProblem {
  training: Shaped[];
}

/** A molecule on its way from noise to a shape, when `t` steps are left. */
export interface Moment {
  t: number;
  positions: Float64Array;
  /** 1 for the atoms that the last step moved. */
  selected: Float64Array;
}

/** A molecule under the forward process, and what the model makes of it. */
export interface Noised {
  t: number;
  positions: Float64Array;
  sigma: Float64Array;
  selected: Uint8Array;
  /** The model's probability that each atom is selected. */
  predicted: Float64Array;
}

export interface ConformerModel {
  /** T */
  levels: number;
  /** How many shapes each query gets. */
  samples: number;
  /** One chain for each molecule, as `moments` evenly spaced moments that end at t = 0. Another `round` draws anew. */
  sample(molecules: readonly Molecule[], options: { moments: number; round: number }): Promise<Moment[][]>;
  /** For a model with masks. Cases with the same `draw` share their mask and their noise. */
  noise?(cases: readonly { molecule: Shaped; t: number; draw: number }[]): Promise<Noised[]>;
}

export interface Film {
  molecule: Molecule;
  /** Turned to lie on the molecule's own shape, if it has one, with their distance from it. */
  moments: (Moment & { rmsd?: number })[];
  isDiverged: boolean;
}

/** What the page asks about one molecule. */
export interface MoleculeLook {
  film: Film;
  forward?: Noised[];
}

export interface ConformerResult extends TaskResult {
  /** Of the first molecule that the page offers. */
  look?: MoleculeLook;
  /** The lengths of the held-out molecules' bonds, and those of the same bonds in the samples. */
  bondLengths: { known: number[]; sampled: number[] };
  pictures: Picture[];
}

export interface Conformers {
  data: ConformerData;
  split: MoleculeSplit;
  problem: ConformerProblem;
  model: ConformerModel;
  result: ConformerResult;
  layout: Layout & { elements: string[] };
}
