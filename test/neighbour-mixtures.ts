// The neighbour mixture model by brute force, from log Γ and with no running counts.
import { neighbourhoodsOf } from '../src/blocks/graph-networks/inputs';
import { logGamma } from '../src/data/statistics';
import { Urns } from '../src/methods/node-classification/nmm/mixture';
import { graphOf } from './node-problems';
import { expectClose, randomValues } from './numeric';

export const total = (values) => values.reduce((a, b) => a + b, 0);
export const upTo = (count) => Array.from({ length: count }, (_, i) => i);
export const patternOf = (adjacency) => neighbourhoodsOf(graphOf(adjacency)).symmetric.pattern;

/** Every way to take one option from each list. */
export const combinations = (lists) =>
  lists.reduce((found, options) => found.flatMap((start) => options.map((one) => [...start, one])), [[]]);

export const entriesOf = ({ rowStart }, node) => upTo(rowStart[node + 1]).slice(rowStart[node]);

export function mixtureOf(pattern, alpha, weights) {
  const borrowing = Float64Array.from(
    weights,
    (weight, entry) => weight / total(entriesOf(pattern, pattern.row[entry]).map((other) => weights[other])),
  );
  return { pattern, alpha: Float64Array.from(alpha), borrowing };
}

export const randomMixture = (pattern, classes, seed) =>
  mixtureOf(
    pattern,
    randomValues(pattern.rows * classes, seed, 0.3, 3),
    randomValues(pattern.column.length, seed + 1, 0.1, 1),
  );

const logBeta = (a) => total(a.map(logGamma)) - logGamma(total(a));

/** log p(y, c), for picks of { node, label, entry }. */
export function logJoint({ pattern, alpha, borrowing }, picks) {
  const classes = alpha.length / pattern.rows;
  const counted = alpha.slice();
  for (const { entry, label } of picks) counted[pattern.column[entry] * classes + label]++;
  const lenders = [...new Set(picks.map(({ entry }) => pattern.column[entry]))];
  const of = (values, j) => logBeta([...values.subarray(j * classes, (j + 1) * classes)]);
  return (
    total(picks.map(({ entry }) => Math.log(borrowing[entry]))) +
    total(lenders.map((j) => of(counted, j) - of(alpha, j)))
  );
}

/** log q(c | y), each factor a ratio of joints. */
export function logSequential(mixture, picks) {
  return total(
    picks.map((pick, t) => {
      const joint = (entry) => Math.exp(logJoint(mixture, [...picks.slice(0, t), { ...pick, entry }]));
      return Math.log(joint(pick.entry) / total(entriesOf(mixture.pattern, pick.node).map(joint)));
    }),
  );
}

/** Every c for the nodes, in their order. `labels[t]` belongs to `nodes[t]`. */
export const allPicks = ({ pattern }, nodes, labels) =>
  combinations(
    nodes.map((node, t) => entriesOf(pattern, node).map((entry) => ({ node, label: labels[t], entry }))),
  );

export const exactProbability = (mixture, nodes, labels) =>
  total(allPicks(mixture, nodes, labels).map((picks) => Math.exp(logJoint(mixture, picks))));

/** The visits of a sweep that happened to draw these picks. */
export function visitsFor(mixture, picks) {
  const urns = new Urns(mixture);
  return picks.map((pick) => {
    const logEvidence = Math.log(urns.probability(pick.node, pick.label));
    urns.tell(pick.entry, pick.label);
    return { ...pick, logEvidence };
  });
}

/** The mean of some estimates, each with its `chance`, against central differences in α and in the logits of L. */
export function expectUnbiased(mixture, estimates, objective) {
  const { pattern, alpha, borrowing } = mixture;
  const meanOf = (name, i) => total(estimates.map(({ chance, slopes }) => chance * slopes[name][i]));
  const slope = (at) => (objective(at(1e-4)) - objective(at(-1e-4))) / 2e-4;
  expectClose(
    alpha.map((_, i) => meanOf('alpha', i)),
    alpha.map((value, i) => slope((step) => ({ ...mixture, alpha: alpha.with(i, value + step) }))),
    1e-7,
  );
  const inLog = borrowing.map((_, entry) => meanOf('logBorrowing', entry));
  expectClose(
    inLog.map(
      (own, e) => own - borrowing[e] * total(entriesOf(pattern, pattern.row[e]).map((other) => inLog[other])),
    ),
    borrowing.map((value, e) =>
      slope((step) => mixtureOf(pattern, alpha, borrowing.with(e, value * Math.exp(step)))),
    ),
    1e-7,
  );
}
