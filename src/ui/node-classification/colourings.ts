import type { LabelledNodes } from '../../data/network/labelled-nodes';
import { entropies, overlaid } from '../../tasks/node-classification/labels';
import type { ClassResult, Labels } from '../../tasks/node-classification/types';
import { classColours, entropyColours } from '../views/colours';
import type { Colouring } from '../views/graph/paint';

export const QUANTITIES = { known: 'Known', predicted: 'Predicted', errors: 'Errors' };
export type Quantity = keyof typeof QUANTITIES;

/** A run as it stands. `known` has the pinned labels too, and `truth` has those that are scored. */
export interface Shown {
  data: LabelledNodes;
  known: Labels;
  truth: Labels;
  result?: ClassResult;
}

const VERDICTS = { names: ['right', 'wrong'], colours: ['#9ecae1', '#d55e00'] };

export function byClass(title: string, { target, classes }: LabelledNodes, labels: Labels): Colouring {
  const values = Float64Array.from(labels, (label) => (label < 0 ? NaN : label));
  return { title, label: target, values, colours: classColours(classes) };
}

export function errorColouring(title: string, labels: Labels, truth: Labels): Colouring {
  const values = Float64Array.from(truth, (label, node) =>
    label < 0 ? NaN : Number(label !== labels[node]),
  );
  return { title, label: 'wrong', values, colours: VERDICTS };
}

/** Until there is a prediction, the known labels stand in for it. */
export function colouringOf(quantity: Quantity, { data, known, truth, result }: Shown): Colouring {
  if (quantity === 'known' || !result) return byClass('Known labels (grey is hidden)', data, known);
  return quantity === 'errors'
    ? errorColouring('Errors at the hidden labels', result.labels, truth)
    : byClass('Predicted class', data, overlaid(result.labels, known));
}

export function entropyColouring({ data: { classes }, known, result }: Shown): Colouring {
  const values = result
    ? entropies(result.probabilities, classes.length).map((entropy, node) => (known[node] < 0 ? entropy : 0))
    : new Float64Array(known.length).fill(NaN);
  return { title: 'Uncertainty', label: 'entropy, nats', values, colours: entropyColours(classes.length) };
}
