// The mixture as a variational family for an Ising model, beside mean field.
import { momentsOf } from '../../../../data/statistics';
import { HostRandom, together, type Tree, type Values } from '../../../../engine';
import type { Layer, Picture } from '../../../../tasks/pictures';
import { carry } from '../../../memory';
import type { FitContext, Progress } from '../../../method';
import { watchTraining } from '../../../training';
import type { NmmSettings } from '..';
import { openLearner, type Family } from '../learner';
import type { Mixture } from '../mixture';
import { scoreGradient } from '../score-gradient';
import { convolutionalFamily, freeFamily } from './families';
import { drawGrids } from './free-energy';
import { gibbsDraws, logPartition, meanField, randomIsing, WIDEST_EXACT, type Ising } from './grid';

const RATES = { free: 0.1, cnn: 0.001 };
const FINAL_DRAWS = 1000;
const SHOWN_DRAWS = 8;
const GIBBS_GAP = 200;

type Stage = { before: number; total: number };
type Curve = { x: number[]; y: number[] };

async function* lowerBound<P extends Tree>(
  ising: Ising,
  family: Family<P>,
  settings: NmmSettings,
  within: Stage,
  { backend, seed, warn, memory }: FitContext,
): AsyncGenerator<Progress<never>, { mixture: Mixture; curve: Curve }, void> {
  const { isingEpochs: steps, isingSweeps } = settings;
  const random = new HostRandom(seed, 'grids');
  using learner = await openLearner(
    backend,
    family,
    (mixture) => scoreGradient(mixture, drawGrids(ising, mixture, isingSweeps, random)),
    { goal: 'lower', seed, steps, rate: settings.ising === 'cnn' ? RATES.cnn : RATES.free, finalShare: 0.05 },
  );
  const curve = carry<Curve>({ memory }, { x: [], y: [] });
  const { output } = yield* watchTraining<{ objective: Float64Array; parameters: Values<P> }, never>(
    {
      ...together(learner, random),
      run: learner.run,
      output: async () => ({
        objective: Float64Array.of(-learner.value()),
        parameters: await learner.parameters(),
      }),
    },
    {
      phase: 'Fitting the Ising model',
      steps,
      within,
      cure: 'Use more Ising draws.',
      warn,
      memory,
      report({ objective }, step) {
        const isingBound = -objective[0] * ising.field.length;
        curve.x.push(step);
        curve.y.push(isingBound);
        return { values: { isingBound } };
      },
    },
  );
  return { mixture: await learner.mixtureAt(output.parameters), curve };
}

/** Grids side by side, with a column of zeros between them. */
function abreast(side: number, grids: Float64Array[]): { values: number[]; columns: number; label: string } {
  const rows = Array.from({ length: side }, (_, row) =>
    grids.flatMap((spins) => [0, ...spins.subarray(row * side, (row + 1) * side)]).slice(1),
  );
  return { values: rows.flat(), columns: rows[0].length, label: 'Spin' };
}

function drawsPicture(ising: Ising, means: Float64Array, ours: Float64Array[], random: HostRandom): Picture {
  return {
    title: 'Draws from Gibbs sampling, mean field and the mixture',
    xLabel: 'Gibbs · mean field · mixture',
    yLabel: 'Row',
    caption:
      'Gibbs sampling, on the left, follows the Ising model itself. Mean field, in the middle, draws each spin alone.',
    slider: 'Draw',
    keepsAxes: true,
    isMain: true,
    frames: gibbsDraws(ising, SHOWN_DRAWS, GIBBS_GAP, random).map((spins, i) => ({
      label: `Draw ${i + 1}`,
      matrix: abreast(ising.side, [
        spins,
        means.map((mean) => (random.uniform(-1, 1) < mean ? 1 : -1)),
        ours[i],
      ]),
    })),
  };
}

function objectivesPicture(curve: Curve, freeEnergy: number, exact: number | undefined): Picture {
  const level = (label: string, value: number, tone: Layer['tone']): Layer => ({
    label,
    x: [0, curve.x[curve.x.length - 1]],
    y: [value, value],
    style: 'dashed',
    tone,
  });
  const layers: Layer[] = [
    { label: 'The mixture’s bound', ...curve, tone: 'own' },
    level('Mean field', freeEnergy, 1),
  ];
  if (exact !== undefined) layers.push(level('Exact, −log Z', exact, 'truth'));
  return {
    title: 'The two objectives',
    xLabel: 'Epoch',
    yLabel: 'Free energy, nats',
    caption:
      'Lower is better. The height above −log Z is mean field’s KL divergence, and a bound on the mixture’s.',
    frames: [{ layers }],
  };
}

export async function* approximateIsing(
  settings: NmmSettings,
  within: Stage,
  context: FitContext,
): AsyncGenerator<Progress<never>, { pictures: Picture[]; metrics: Record<string, number> }, void> {
  const { isingSide, isingCoupling, isingField, isingReach } = settings;
  const { seed } = context;
  const ising = randomIsing(isingSide, isingCoupling, isingField, seed);
  const { means, freeEnergy } = meanField(ising);
  const { mixture, curve } = yield* settings.ising === 'cnn'
    ? lowerBound(ising, convolutionalFamily(ising, isingReach, seed), settings, within, context)
    : lowerBound(ising, freeFamily(ising, isingReach, means), settings, within, context);

  const random = new HostRandom(seed, 'final grids');
  const bound = momentsOf(
    Array.from({ length: FINAL_DRAWS }, () =>
      drawGrids(ising, mixture, 1, random)[0].terms.reduce((sum, term) => sum + term),
    ),
  );
  const shown = drawGrids(ising, mixture, SHOWN_DRAWS, random).map(({ spins }) => spins);
  const exact = isingSide <= WIDEST_EXACT ? -logPartition(ising) : undefined;
  return {
    pictures: [drawsPicture(ising, means, shown, random), objectivesPicture(curve, freeEnergy, exact)],
    metrics: {
      isingBound: bound.mean,
      isingBoundError: bound.sd / Math.sqrt(FINAL_DRAWS),
      isingMeanField: freeEnergy,
      ...(exact !== undefined && { isingExact: exact }),
    },
  };
}
