// Class probabilities from sampled labellings. A cold sampler agrees with itself more often than it is right, so the shares are calibrated.
import { labelledNodes, normaliseRows, oneHot } from '../../../tasks/node-classification/labels';
import { logLikelihood } from '../../../tasks/node-classification/scores';
import type { Labels } from '../../../tasks/node-classification/types';

const SHARPEST = 30;
/** The parts of the whole vote that the predicted labelling may be given. */
const LEADS = [0.1, 0.3, 0.5, 0.7, 0.9];
const BISECTIONS = 30;

export interface Ballot {
  predicted: Labels;
  samples: readonly Labels[];
}

/** [nodes, classes]. The predicted labelling has the part `lead` of the vote, and the samples share the rest. */
function voteShares({ predicted, samples }: Ballot, classes: number, lead: number): Float64Array {
  const shares = oneHot(predicted, classes).map((vote) => vote * lead);
  for (const labels of samples)
    labels.forEach((label, node) => (shares[node * classes + label] += (1 - lead) / samples.length));
  return shares;
}

/** p = softmax(sharpness · shares), along each row. */
export function softened(shares: Float64Array, classes: number, sharpness: number): Float64Array {
  return normaliseRows(
    shares.map((share) => Math.exp(sharpness * share)),
    classes,
  );
}

/**
 * The sharpness that makes the labels likeliest, where the slope of the concave log-likelihood is 0.
 * One more node is imagined, whose unanimous vote is wrong, so that a faultless validation gives no certainty.
 */
function fitSharpness(shares: Float64Array, classes: number, truth: Labels): number {
  const nodes = labelledNodes(truth);
  const rows = new Float64Array((nodes.length + 1) * classes);
  nodes.forEach((node, i) => rows.set(shares.subarray(node * classes, (node + 1) * classes), i * classes));
  rows[nodes.length * classes] = 1;
  const observed = nodes.reduce((total, node) => total + shares[node * classes + truth[node]], 0);
  let [low, high] = [0, SHARPEST];
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = (low + high) / 2;
    const expected = softened(rows, classes, middle).reduce((total, p, at) => total + p * rows[at], 0);
    [low, high] = expected < observed ? [middle, high] : [low, middle];
  }
  return high;
}

export interface VoteRule {
  lead: number;
  sharpness: number;
}

export function probabilitiesFrom(
  ballot: Ballot,
  classes: number,
  { lead, sharpness }: VoteRule,
): Float64Array {
  return softened(voteShares(ballot, classes, lead), classes, sharpness);
}

/** The rule that suits the validation labels best. `blind` must not have seen them. */
export function calibrate(blind: Ballot, classes: number, truth: Labels): VoteRule {
  const rules = (blind.samples.length > 0 ? LEADS : [1]).map((lead) => ({
    lead,
    sharpness: fitSharpness(voteShares(blind, classes, lead), classes, truth),
  }));
  const fits = rules.map((rule) => logLikelihood(probabilitiesFrom(blind, classes, rule), truth));
  return rules[fits.indexOf(Math.max(...fits))];
}
