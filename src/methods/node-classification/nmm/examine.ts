// Two nodes' joint, beside the product of their marginals.
import type { Frame, Picture } from '../../../tasks/pictures';
import type { Mixture } from './mixture';
import { marginal, pairProbability, type Posterior } from './posterior';

const SCALES = [0.01, 0.1, 1, 10, 100];
const BIAS_CHANGES = [-4, -2, 0, 2, 4, 8];

export interface Examined {
  mixture: Mixture;
  given: (mixture: Mixture) => Posterior;
  classes: readonly string[];
  selfBias: number;
}

/** The same model with γ raised by `change`. */
export function withSelfBias(mixture: Mixture, change: number): Mixture {
  const { rows, row, column } = mixture.pattern;
  const raised = mixture.borrowing.map((weight, e) =>
    row[e] === column[e] ? weight * Math.exp(change) : weight,
  );
  const totals = new Float64Array(rows);
  raised.forEach((weight, entry) => (totals[row[entry]] += weight));
  return { ...mixture, borrowing: raised.map((weight, entry) => weight / totals[row[entry]]) };
}

export function examine(
  { mixture, given, classes, selfBias }: Examined,
  nodes: readonly number[],
  ids: readonly string[],
): Picture[] {
  const [i, h] = [nodes[0], nodes[nodes.length - 1]];
  if (i === h) return [];
  const posterior = given(mixture);
  const columns = classes.length;
  const table = (label: string, value: (k: number, l: number) => number): Frame => ({
    matrix: {
      values: new Float64Array(columns ** 2).map((_, cell) =>
        value(Math.floor(cell / columns), cell % columns),
      ),
      columns,
      label,
    },
  });
  const product = (under: Posterior, k: number, l: number): number =>
    marginal(under, i, k) * marginal(under, h, l);
  const excess = (label: string, changed: Mixture): Frame => {
    const under = given(changed);
    return {
      label,
      ...table('Joint − product', (k, l) => pairProbability(under, i, k, h, l) - product(under, k, l)),
    };
  };
  const axes = { xLabel: `Class of ${ids[h]}`, yLabel: `Class of ${ids[i]}`, keepsAxes: true };
  return [
    {
      ...axes,
      title: 'Their joint',
      caption: `The classes are, in order: ${classes.join(', ')}.`,
      frames: [table('Probability', (k, l) => pairProbability(posterior, i, k, h, l))],
    },
    {
      ...axes,
      title: 'If independent',
      caption: 'The product of their marginals. Only nodes within two hops can share a lender.',
      frames: [table('Probability', (k, l) => product(posterior, k, l))],
    },
    {
      ...axes,
      title: 'Dependence and α',
      caption: 'A large α leaves nothing to learn about a lender, so the labels become independent.',
      slider: 'Scale of α',
      frames: SCALES.map((scale) =>
        excess(`× ${scale}`, { ...mixture, alpha: mixture.alpha.map((a) => a * scale) }),
      ),
    },
    {
      ...axes,
      title: 'Dependence and γ',
      caption: 'With a large γ each node borrows from itself alone.',
      slider: 'γ',
      frames: BIAS_CHANGES.map((change) => excess(`γ = ${selfBias + change}`, withSelfBias(mixture, change))),
    },
  ];
}
