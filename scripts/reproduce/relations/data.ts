import { factorViews } from '../../../src/data/catalog/simulate-views';
import { pairsAt, type Pairs } from '../../../src/data/graph';
import { HostRandom } from '../../../src/engine';
import type { Method, Preset, Settings } from '../../../src/methods/method';
import { spearman } from '../../../src/methods/relations/spearman';
import type { LoadedData } from '../../../src/notebook/load-data';
import { relations } from '../../../src/tasks/relations';
import { accuraciesAbove, NEGATIVE_ACCURACY, type Accuracies } from '../../../src/tasks/relations/accuracy';
import type { Relations } from '../../../src/tasks/relations/types';
import type { Effort } from '../../../src/tasks/task';
import { catalogData, meansOf, scoresOn } from '../catalog-data';
import {
  above,
  fitAndScore,
  onMean,
  openRun,
  readFiles,
  type Experiment,
  type Figures,
  type Target,
} from '../experiment';

const SIGNED_SPEARMAN = 42 / 159;

/** `quick` on simulated views. The seed draws both the data and the training. */
export async function factorData(
  changes: Parameters<typeof factorViews>[0],
  seed: number,
): Promise<LoadedData<Relations>> {
  const files = factorViews({ ...changes, seed: seed + 1 });
  return {
    data: await readFiles(relations, files, seed),
    split: { share: 0 },
  };
}

export function onFactors(
  method: Method<Relations>,
  changes: Parameters<typeof factorViews>[0] = {},
  settings: Settings = {},
): (seed: number) => Promise<Figures> {
  return async (seed) => {
    const { metrics } = await fitAndScore(method, await factorData(changes, seed), {
      preset: 'quick',
      settings,
      seed,
    });
    return metrics;
  };
}

interface Trial {
  title: string;
  method: Method<Relations>;
  preset: Preset;
  settings: Settings;
  seeds: number;
  published?: number;
  /** It must beat signed Spearman correlation and its own chance level. */
  isJudged?: boolean;
  effort: Effort;
  /** To score it this often, and also report the epochs that the known links would choose. No product path does that. */
  epochsPerCheck?: number;
}

async function runTrial(
  { method, preset, settings, effort, epochsPerCheck }: Trial,
  seed: number,
): Promise<Figures> {
  const loaded = await catalogData(relations, 'cystic-fibrosis');
  const { views, links, rivals } = loaded.data;
  if (!links || !rivals) throw new Error('Cystic fibrosis comes with links and rivals');
  using run = await openRun(method, loaded, { preset, settings, seed });
  const checks: Float64Array[] = [];
  for await (const { step, steps } of run.train())
    if (step === steps || (epochsPerCheck && step % epochsPerCheck === 0))
      checks.push((await run.assess(effort)).score);
  if (run.warnings.some((warning) => warning.includes('diverged'))) throw new Error(run.warnings.join(' '));

  const scoredOn = (known: Pairs): Accuracies[] =>
    checks.map((score) => accuraciesAbove(score, views[1].features.length, known, rivals)(NEGATIVE_ACCURACY));
  const bestOf = (scored: Accuracies[]): number =>
    scored.reduce((best, { positive }, check) => (positive > scored[best].positive ? check : best), 0);
  const order = new HostRandom(seed, 'validation').shuffled([...links.source.keys()]);
  const fifth = Math.round(order.length / 5);
  const [onAll, onFifth, onRest] = [order, order.slice(0, fifth), order.slice(fifth)].map((places) =>
    scoredOn(pairsAt(links, places)),
  );
  const [last, stopped] = [onAll[onAll.length - 1], onRest[bestOf(onFifth)]];
  return {
    positiveAccuracy: last.positive,
    chanceAccuracy: last.chance,
    aboveChance: last.positive - last.chance,
    epochChosenOnAFifthOfLinks: stopped.positive,
    chanceAtThatEpoch: stopped.chance,
    epochChosenOnAllLinks: onAll[bestOf(onAll)].positive,
  };
}

export function onCysticFibrosis(trial: Trial): Experiment {
  const { title, seeds, published, isJudged, epochsPerCheck, settings } = trial;
  const toBeat = (line: number): Target => (isJudged ? onMean(above(line)) : {});
  const spearmanWith = (sign: string): ReturnType<typeof scoresOn> =>
    scoresOn('cystic-fibrosis', spearman, { sign, protocol: settings.protocol ?? 'usual' });
  return {
    protocol: `Cystic fibrosis; ${title}`,
    seeds,
    targets: {
      positiveAccuracy: { ...toBeat(SIGNED_SPEARMAN), published },
      chanceAccuracy: {},
      aboveChance: toBeat(0),
      ...(epochsPerCheck && {
        epochChosenOnAFifthOfLinks: {},
        chanceAtThatEpoch: {},
        epochChosenOnAllLinks: {},
      }),
    },
    run: (seed) => runTrial(trial, seed),
    baselines: meansOf('positiveAccuracy', seeds, {
      'signed spearman': spearmanWith('signed'),
      'absolute spearman': spearmanWith('absolute'),
    }),
  };
}
