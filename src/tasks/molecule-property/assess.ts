import { counted, quote } from '../../data/errors';
import { momentsOf } from '../../data/statistics';
import { binaryCalibration, binaryCalibrationError, intervalCalibration } from '../calibration';
import { gaussianScores } from '../gaussian-scores';
import { trainedElements, withUnseenElements } from '../molecules/split';
import { rocAuc, rocCurve } from '../ranking';
import type { Effort } from '../task';
import type { Estimates, PropertyData, PropertyModel, PropertyResult, PropertySplit } from './types';

type Scores = Pick<PropertyResult, 'metrics' | 'roc' | 'calibration'>;

function regressionScores(truths: readonly number[], { mean, sd }: Estimates, constant: number): Scores {
  const points = truths.map((truth, i) => ({ truth, mean: mean[i], sd: sd[i] }));
  const constantRmse = Math.sqrt(momentsOf(truths.map((truth) => (truth - constant) ** 2)).mean);
  return { metrics: { ...gaussianScores(points), constantRmse }, calibration: intervalCalibration(points) };
}

function classScores(truths: readonly number[], { mean: p }: Estimates): Scores {
  const average = (score: (truth: number, i: number) => number): number => momentsOf(truths.map(score)).mean;
  const metrics = {
    accuracy: average((truth, i) => Number(Number(p[i] > 0.5) === truth)),
    brier: average((truth, i) => (truth - p[i]) ** 2),
    logLikelihood: average((truth, i) => Math.log(Math.max(truth ? p[i] : 1 - p[i], 1e-12))),
    calibrationError: binaryCalibrationError(p, (i) => truths[i] === 1),
  };
  const calibration = binaryCalibration(p, (i) => truths[i] === 1);
  const [positives, negatives] = [1, 0].map((side) => p.filter((_, i) => truths[i] === side));
  return positives.length * negatives.length === 0
    ? { metrics, calibration }
    : {
        metrics: { auc: rocAuc(positives, negatives), ...metrics },
        calibration,
        roc: rocCurve(positives, negatives),
      };
}

/** Every molecule gets a prediction. A draft makes only those that are scored. */
export async function assess(
  data: PropertyData,
  split: PropertySplit,
  model: PropertyModel,
  effort: Effort,
): Promise<PropertyResult> {
  const { file, molecules, property } = data;
  const { training, heldOut, protocol } = split;
  const places = effort === 'full' ? [...molecules.keys()] : heldOut;
  const { mean, sd } = await model.predict(places);
  const onHeldOut = (values: Float64Array): Float64Array =>
    effort === 'full' ? Float64Array.from(heldOut, (place) => values[place]) : values;
  const estimates = { mean: onHeldOut(mean), sd: onHeldOut(sd) };
  const valuesAt = (chosen: readonly number[]): number[] => chosen.map((place) => property.values[place]);
  const scores = property.classes
    ? classScores(valuesAt(heldOut), estimates)
    : regressionScores(valuesAt(heldOut), estimates, momentsOf(valuesAt(training)).mean);
  const unseen = withUnseenElements(trainedElements(data, split), molecules);
  const meaning = property.classes ? `; the mean is the probability of ${quote(property.classes[1])}` : '';
  return {
    ...(heldOut.length > 0 ? scores : { metrics: {} }),
    heldOut: estimates,
    predictions: {
      header: ['id', 'mean', 'sd'],
      rows: places.map((place, i) => [molecules[place].name, mean[i], sd[i]]),
    },
    pictures: model.pictures ?? [],
    protocol: `${counted(heldOut.length, 'molecule')} held out ${protocol === 'scaffold' ? 'by scaffold' : 'at random'}${meaning}`,
    warnings:
      unseen.places.length > 0
        ? [
            `${file}: no training molecule has the element ${unseen.symbols}, so the predictions for ${unseen.names} are guesses.`,
          ]
        : [],
  };
}
