// Training the denoiser: by subgraph diffusion, or without masks as GeoDiff.
import { batchValues, emptyBatch, endToEnd, roomFor, roomOf, type Room } from '../../blocks/molecules/batch';
import { corruptionAt, type Corruption, type Masking } from '../../blocks/molecules/corruption';
import { diffusionLosses, type Example } from '../../blocks/molecules/loss';
import { newDenoiser, type Denoiser } from '../../blocks/molecules/network';
import { MaskedSchedule } from '../../blocks/molecules/schedule';
import { InputError } from '../../data/errors';
import { centred, type Molecule, type Shaped } from '../../data/molecules/molecule';
import { add, HostRandom, mul, normal, zeros, type Backend, type Values } from '../../engine';
import { assertNumbersFit } from '../limits';
import type { FitContext, Progress } from '../method';
import { watchTraining } from '../training';
import { compileDescent, endlessBatches, type Descending } from './descent';
import type { DiffusionSettings, PlainDiffusionSettings } from './settings';

export interface Diffusion extends DiffusionSettings {
  masking: Masking;
  steps: number;
}

const LONGEST_GRADIENT = 1e4;
/** No step may destroy more of the signal than this. */
const LARGEST_BETA = 0.5;

export function scheduleOf({ levels, hold, noise }: Diffusion): MaskedSchedule {
  return new MaskedSchedule({ levels, hold, largestBeta: Math.min(noise / levels, LARGEST_BETA) });
}

export function checkSize(
  method: string,
  molecules: readonly Molecule[],
  settings: PlainDiffusionSettings,
  other = '',
): void {
  const { batch, width, schnetLayers, ginLayers } = settings;
  const room = roomFor(molecules.map(roomOf), batch);
  const numbers = width * (2 * (room.local + room.global) * (schnetLayers + 2) + room.local * ginLayers);
  assertNumbersFit(
    method,
    numbers,
    'a batch of these molecules',
    `Lower the batch or the hidden units${other}.`,
  );
}

export function checkHold(method: string, { hold, levels, masking }: Diffusion): void {
  if (masking !== 'none' && hold > levels)
    throw new InputError(
      `${method} cannot hold a mask for ${hold} of ${levels} steps; lower hold, or raise levels`,
    );
}

export function blankExample(room: Room): Example {
  return {
    batch: emptyBatch(room),
    positions: zeros([room.atoms, 3]),
    selected: zeros([room.atoms, 1]),
    sigma: zeros([room.atoms, 1]),
  };
}

/** Centred, since float32 would lose a shape that lies far from the origin. */
export function positionValues(molecules: readonly Shaped[], room: Room): Float64Array {
  return endToEnd(
    molecules.map(({ positions }) => centred(positions)),
    3 * room.atoms,
  );
}

export function exampleValues(
  molecules: readonly Shaped[],
  corruptions: readonly Corruption[],
  room: Room,
): Values<Example> {
  return {
    batch: batchValues(molecules, room),
    positions: positionValues(molecules, room),
    selected: endToEnd(
      corruptions.map(({ selected }) => selected),
      room.atoms,
    ),
    sigma: endToEnd(
      corruptions.map(({ sigma }) => sigma),
      room.atoms,
      1,
    ),
  };
}

export function compileDiffusion(
  backend: Backend,
  molecules: readonly Shaped[],
  settings: Diffusion,
  seed: number,
): Promise<Descending<Denoiser>> {
  const { masking, maskWeight, levels } = settings;
  const [schedule, sizes, random] = [
    scheduleOf(settings),
    molecules.map(roomOf),
    new HostRandom(seed, 'batches'),
  ];
  const room = roomFor(sizes, settings.batch);
  const nextBatch = endlessBatches(sizes, room, random);
  const draw = (): [Shaped[], Corruption[]] => {
    const chosen = nextBatch().map((place) => molecules[place]);
    const corruptions = chosen.map((molecule) =>
      corruptionAt(Math.floor(random.uniform(2, levels + 1)), molecule, schedule, masking, random),
    );
    return [chosen, corruptions];
  };
  return compileDescent(backend, {
    ...settings,
    seed,
    longestGradient: LONGEST_GRADIENT,
    start: newDenoiser(settings, new HostRandom(seed, 'weights')),
    blank: blankExample(room),
    nextExample: () => exampleValues(...draw(), room),
    skipExample: draw,
    losses(network, example, key) {
      const { denoising, mask } = diffusionLosses(network, example, normal(key, example.positions.shape));
      return masking === 'none' ? { loss: denoising } : { loss: add(denoising, mul(mask, maskWeight)), mask };
    },
  });
}

/** Reports the network as it stands, and returns it. */
export async function* trainDiffusion(
  molecules: readonly Shaped[],
  settings: Diffusion,
  { backend, seed, warn, memory }: FitContext,
  stage: { phase: string; total: number },
): AsyncGenerator<
  Progress<Denoiser>,
  { network: Denoiser; parameters: Values<Denoiser>; steps: number },
  void
> {
  using program = await compileDiffusion(backend, molecules, settings, seed);
  const { output, steps } = yield* watchTraining(program, {
    phase: stage.phase,
    steps: settings.steps,
    within: { before: 0, total: stage.total },
    cure: 'Lower the learning rate.',
    warn,
    memory,
    report: ({ losses: { loss, mask }, parameters }) => ({
      values: { diffusionLoss: loss[0], ...(mask && { maskCrossEntropy: mask[0] }) },
      model: program.asTensors(parameters),
    }),
  });
  return { network: program.asTensors(output.parameters), parameters: output.parameters, steps };
}
