// When a method has done worse than something simpler, by enough to say so.
type Metrics = Record<string, number>;

/** The first that both have decides. An error may be larger by this share, and a share smaller by this much. */
const SCORES = [
  { name: 'omat', label: 'distance to the targets', isError: true, margin: 0.2 },
  { name: 'stateRmse', label: 'RMSE of the states', isError: true, margin: 0.2 },
  { name: 'rmse', label: 'RMSE', isError: true, margin: 0.05 },
  { name: 'matchingRecall', label: 'RMSD', isError: true, margin: 0.1 },
  { name: 'accuracy', label: 'accuracy', isError: false, margin: 0.03 },
  { name: 'auc', label: 'AUC', isError: false, margin: 0.03 },
];

/** `rival` names the other, as the subject of a sentence. */
export function lossTo(rival: string, own: Metrics, theirs: Metrics): string | undefined {
  const score = SCORES.find(({ name }) => name in own && name in theirs);
  if (!score) return undefined;
  const { name, label, isError, margin } = score;
  const isLoss = isError ? own[name] > (1 + margin) * theirs[name] : own[name] < theirs[name] - margin;
  const [ours, other] = [own, theirs].map((metrics) => Number(metrics[name].toPrecision(3)));
  return isLoss ? `${rival} does better here: its ${label} is ${other}, against ${ours}.` : undefined;
}
