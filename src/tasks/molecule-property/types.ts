import type { Molecule } from '../../data/molecules/molecule';
import type { Property } from '../../data/molecules/property';
import type { MoleculeSplit } from '../molecules/split';
import type { Picture } from '../pictures';
import type { Curve } from '../ranking';
import type { Layout, TaskResult } from '../task';

export interface PropertyData {
  file: string;
  molecules: Molecule[];
  property: Property;
  /** Molecules without values, to pretrain on. */
  pretraining: Molecule[];
  /** Those that a saved model was trained on. */
  elements?: string[];
  warnings: string[];
}

export interface PropertySplit extends MoleculeSplit {
  protocol: string;
}

export interface PropertyProblem {
  /** All that are to be predicted. */
  molecules: Molecule[];
  /** NaN unless the molecule is in `training`. For two classes, 0 or 1. */
  values: Float64Array;
  training: number[];
  isTwoClass: boolean;
  pretraining: Molecule[];
}

/** For two classes, the mean is the probability of the second. */
export interface Estimates {
  mean: Float64Array;
  sd: Float64Array;
}

export interface PropertyModel {
  /** For the molecules at these places. */
  predict(places: readonly number[]): Promise<Estimates>;
  pictures?: Picture[];
}

export interface PropertyResult extends TaskResult {
  /** In the order of the split's. */
  heldOut: Estimates;
  roc?: Curve;
  pictures: Picture[];
}

export interface MoleculeProperty {
  data: PropertyData;
  split: PropertySplit;
  problem: PropertyProblem;
  model: PropertyModel;
  result: PropertyResult;
  layout: Layout & Pick<Property, 'classes'> & { elements: string[] };
}
