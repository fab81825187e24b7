// The ensemble: members are weighed by their evidence, and poor ones give way to copies of good ones.
import { normalise, resampleIfNeeded, stratified } from '../../../blocks/weights';
import { InputError } from '../../../data/errors';
import {
  add,
  concat,
  div,
  equal,
  exp,
  floor,
  full,
  less,
  mapTree,
  max,
  mean,
  mul,
  reshape,
  scan,
  slice,
  split,
  sqrt,
  square,
  stack,
  sub,
  sum,
  transpose,
  where,
  type Tensor,
} from '../../../engine';
import { arange, asColumns, take } from '../../../kernels';
import type {
  Forecast,
  Learner,
  Moments,
  SampleTensors,
  StepReport,
  StreamShape,
} from '../../streams/learner';
import { onFile } from '../../streams/on-file';
import { PATHS_SHOWN } from '../paths';
import type { RfSettings } from '.';
import { descend, filterStep } from './filter';
import { fused } from './fusion';
import { oneStepOf } from './onnx';
import { picturesOf } from './pictures';
import type { Predictive } from './regression';
import { startingState, widthsOf, type State } from './state';

const MOST_COLUMNS = 256;
const MOST_STORED_VALUES = 2e7;
const MEMBERS_IN_FORECAST = 6;
const MOST_PAIRS = 2e7;

/** Over members and particles, under weights that broadcast to [members, particles] and then sum to 1. */
function mixed(weights: Tensor, expected: Tensor, variance: Tensor | number): Moments {
  const average = (x: Tensor): Tensor => sum(sum(mul(x, asColumns(weights)), 0), 0);
  const centre = average(expected);
  return { mean: centre, variance: average(add(square(sub(expected, centre)), variance)) };
}

function readingMoments({ logWeights, degrees }: State, { expected, spread }: Predictive): Moments {
  return mixed(asColumns(div(exp(logWeights), expected.shape[1])), expected, div(spread, sub(degrees, 2)));
}

function bestMember(logWeights: Tensor): Tensor {
  return max(where(equal(logWeights, max(logWeights)), arange(logWeights.size), 0));
}

function fusedPaths({ members, logWeights }: State): Moments[] {
  return members.paths.map((paths) => fused(paths, exp(logWeights), bestMember(logWeights)));
}

export function step(
  before: State,
  sample: SampleTensors,
  key: Tensor,
  settings: RfSettings,
): { state: State; report: StepReport } {
  const [filterKey, dropKey] = split(key);
  const learns = mul(sample.learns, less(0, sum(sample.mask)));
  const { members, reading, logWeights, logEvidence } = filterStep(
    before.members,
    before.degrees,
    sample,
    learns,
    filterKey,
    settings,
  );
  const isWeighed = mul(learns, less(settings.priorDegrees + settings.warmUp - 0.5, before.degrees));
  const weighed = normalise(add(before.logWeights, where(isWeighed, logEvidence, 0)));
  const kept = settings.keepAndDrop ? resampleIfNeeded(dropKey, weighed) : undefined;
  const best = bestMember(weighed.logWeights);
  const cloud = take(take(reading.expected, best), stratified(dropKey, exp(take(logWeights, best))));
  const state = {
    members: kept ? mapTree(members, (x) => take(x, kept.picks)) : members,
    logWeights: (kept ?? weighed).logWeights,
    degrees: add(before.degrees, learns),
    cloud,
  };
  const paths = fusedPaths({ ...state, members, logWeights: weighed.logWeights });
  const latest = (part: keyof Moments): Tensor =>
    concat(
      paths.map((path) =>
        reshape(slice(path[part], settings.fusionWindow - 1, settings.fusionWindow, 1), [
          path[part].shape[0],
        ]),
      ),
    );
  const noiseSd = (l: number): Tensor => sqrt(div(mean(take(members.arrows[l].b, best)), state.degrees));
  return {
    state,
    report: {
      predicted: readingMoments(before, reading),
      filtered: mixed(mul(exp(logWeights), asColumns(weighed.weights)), reading.expected, 0),
      hidden: { mean: latest('mean'), variance: latest('variance') },
      values: {
        logScore: normalise(add(before.logWeights, logEvidence)).logTotal,
        effectiveMembers: weighed.ess,
        standardisedProcessSd: noiseSd(0),
        standardisedNoiseSd: noiseSd(members.arrows.length - 1),
      },
    },
  };
}

/** A few members are drawn by weight, and each of their particles runs on through its own predictive distributions. */
function forecast(whole: State, controls: Tensor, key: Tensor): Forecast {
  const [pickKey, firstKey] = split(key);
  const [count, particles] = [MEMBERS_IN_FORECAST, whole.members.particles.shape[1]];
  const picks = stratified(pickKey, exp(whole.logWeights), count);
  const members = mapTree(whole.members, (x) => take(x, picks));
  const state = { ...whole, members, logWeights: full([count], -Math.log(count)) };
  const { degrees } = state;
  const shown = floor(mul(arange(PATHS_SHOWN), (count * particles) / PATHS_SHOWN));
  return scan(
    ({ root, key: now }, row: Tensor) => {
      const [next, drawKey] = split(now);
      const { inputs, predictions } = descend(members, root, row, degrees, drawKey);
      const reading = predictions[predictions.length - 1];
      const paths = transpose(
        take(reshape(reading.expected, [count * particles, reading.expected.shape[2]]), shown),
      );
      return { carry: { root: inputs[1], key: next }, output: { ...readingMoments(state, reading), paths } };
    },
    { root: members.particles, key: firstKey },
    controls,
  ).outputs;
}

export function learner(shape: StreamShape, settings: RfSettings): Learner<State> {
  return {
    initial: startingState(shape, settings),
    precise: true,
    step: (state, sample, key) => step(state, sample, key, settings),
    forecast,
    scene: (state) => ({
      particles: transpose(state.cloud),
      extra: {
        members: stack([exp(state.logWeights), state.members.logLength, state.members.founder]),
        ...Object.fromEntries(fusedPaths(state).map((path, l) => [`layer${l + 1}`, path.mean])),
      },
    }),
    oneStep: (state) => oneStepOf(state, bestMember(state.logWeights)),
    pictures: (extra) => picturesOf(extra, settings),
  };
}

export const implementation = onFile<RfSettings>('rf-gp-ssm', {
  learner,
  checkWidth(targets, controls, settings) {
    const { members, particles, features, form } = settings;
    const widths = widthsOf(settings);
    const size = 2 * features;
    if (targets + controls > MOST_COLUMNS)
      throw new InputError(
        `rf-gp-ssm takes at most ${MOST_COLUMNS} targets and controls, not ${targets + controls}. Name fewer, or use svmc.`,
      );
    const stored =
      members *
      (widths.length + 1) *
      size *
      (form === 'shared' ? particles + size + targets : particles * (size + targets));
    if (stored > MOST_STORED_VALUES)
      throw new InputError(
        `rf-gp-ssm would hold ${stored.toPrecision(2)} numbers, and the limit is ${MOST_STORED_VALUES.toPrecision(1)}. Use fewer members, particles or features${form === 'shared' ? '' : ', or form=shared'}.`,
      );
    if (
      settings.layerWeights === 'marginal' &&
      widths.length > 1 &&
      members * particles ** 2 * Math.max(...widths) > MOST_PAIRS
    )
      throw new InputError(
        'layerWeights=marginal compares every pair of particles, and these are too many. Use fewer, or layerWeights=estimate.',
      );
  },
});
