import type { NodeData } from '../../data/network/node-data';
import type { NodePrediction } from '../../tasks/node-regression/types';
import { correlationColours, errorColours, uncertaintyColours, valueColours } from '../views/colours';
import type { Colouring } from '../views/graph/paint';

export const QUANTITIES = {
  observed: 'Observed',
  mean: 'Mean',
  error: 'Error',
  sample: 'Sample',
  correlation: 'Correlation',
};

export type Quantity = keyof typeof QUANTITIES;

export interface Correlation {
  name: string;
  values: Float64Array;
}

interface Shown {
  data: NodeData;
  heldOut?: Uint8Array;
  prediction?: NodePrediction;
  correlation?: Correlation;
}

/** Until a quantity exists, the observed values stand in for it. */
export function colouringOf(
  quantity: Quantity,
  { data: { target }, heldOut, prediction, correlation }: Shown,
): Colouring {
  const likeValues = { label: target.name, colours: valueColours(target.values) };
  if (quantity === 'mean' && prediction)
    return { ...likeValues, title: 'Posterior mean', values: prediction.mean };
  if (quantity === 'sample' && prediction?.samples)
    return { ...likeValues, title: 'One posterior sample', values: prediction.samples[0] };
  if (quantity === 'error' && prediction) {
    const values = prediction.mean.map((mean, node) => (heldOut?.[node] ? mean - target.values[node] : NaN));
    return {
      title: 'Error at the hidden values',
      label: `mean − truth, ${target.name}`,
      values,
      colours: errorColours(values),
    };
  }
  if (quantity === 'correlation' && correlation) {
    return {
      title: `Prior correlation with ${correlation.name}`,
      label: 'correlation',
      values: correlation.values,
      colours: correlationColours,
    };
  }
  return {
    ...likeValues,
    title: 'Observed values (grey is hidden)',
    values: target.values.map((value, node) => (heldOut?.[node] === 0 ? value : NaN)),
  };
}

export function uncertaintyColouring({ target }: NodeData, prediction?: NodePrediction): Colouring {
  const values = prediction?.sd ?? target.values.map(() => NaN);
  return {
    title: 'Uncertainty',
    label: `standard deviation, ${target.name}`,
    values,
    colours: uncertaintyColours(values),
  };
}
