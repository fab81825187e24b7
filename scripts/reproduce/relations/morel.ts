import { gromovWasserstein, matchesOf } from '../../../src/blocks/transport/gromov-wasserstein';
import { evaluate, HostRandom, tensor, wasmBackend } from '../../../src/engine';
import { morel } from '../../../src/methods/relations/morel';
import { spearman } from '../../../src/methods/relations/spearman';
import { meansOf } from '../catalog-data';
import { atLeast, onMean, type Experiment, type Figures } from '../experiment';
import { onCysticFibrosis, onFactors } from './data';

const POINTS = 30;

export async function matchShuffledPoints(seed: number, rho = 0.1): Promise<Figures> {
  const random = new HostRandom(seed, 'points');
  const points = Array.from({ length: POINTS }, () => [0, 1, 2].map(() => random.normal()));
  const shuffled = random.shuffled(points);
  const [first, second] = [points, shuffled].map((set) => {
    const distances = set.flatMap((a) => set.map((b) => Math.hypot(...a.map((value, k) => value - b[k]))));
    const largest = Math.max(...distances);
    return tensor(
      distances.map((distance) => distance / largest),
      [POINTS, POINTS],
    );
  });
  const logPlan = gromovWasserstein([first, second], { rho, outer: 50, inner: 5, scalings: 1 });
  const matches = matchesOf(await evaluate(wasmBackend('float32'), logPlan), POINTS);
  return { recovered: matches.filter((j, i) => shuffled[j] === points[i]).length / POINTS };
}

// A draft of morel has the full scores, without the intervals.
const paper = { method: morel, preset: 'paper', effort: 'draft', seeds: 5 } as const;

export const morelExperiments: Experiment[] = [
  {
    protocol: 'Solver; 30 points against a shuffled copy (chance 0.033)',
    seeds: 10,
    targets: { recovered: onMean(atLeast(0.9)) },
    run: matchShuffledPoints,
  },
  {
    protocol: 'Four factors; `quick` (chance 0.5)',
    seeds: 10,
    targets: { auc: {} },
    run: onFactors(morel),
    baselines: meansOf('auc', 10, { spearman: onFactors(spearman) }),
  },
  ...(
    [
      ['us', 0.6377],
      ['ss', 0.895],
      ['uu', 0.5616],
    ] as const
  ).map(([variant, published]) =>
    onCysticFibrosis({
      ...paper,
      title: `${variant}, \`paper\`, paired`,
      settings: { variant },
      published,
      isJudged: variant === 'us',
      epochsPerCheck: 10,
    }),
  ),
  ...(
    [
      ['reversed', 0.6324, 3],
      ['dropped', 0.6136, 8],
    ] as const
  ).map(([protocol, published, seeds]) =>
    onCysticFibrosis({
      ...paper,
      title: `us, \`paper\`, samples ${protocol}`,
      settings: { variant: 'us', protocol },
      seeds,
      published,
    }),
  ),
];
