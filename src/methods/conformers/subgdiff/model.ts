// What a trained denoiser can do: draw shapes, and find the noised fragment.
import { batchValues, byMolecule, emptyBatch, endToEnd, inBatches } from '../../../blocks/molecules/batch';
import { corruptionAt } from '../../../blocks/molecules/corruption';
import { denoise, type Denoiser } from '../../../blocks/molecules/network';
import { reverseStep, reverseTable } from '../../../blocks/molecules/reverse';
import { centred, type Shaped } from '../../../data/molecules/molecule';
import { compile, HostRandom, normal, randomKey, sigmoid, split, uniform, zeros } from '../../../engine';
import type { ConformerModel, Moment, Noised } from '../../../tasks/conformers/types';
import type { FitContext } from '../../method';
import { positionValues, scheduleOf, type Diffusion } from '../../molecules/diffusion';
import type { SubGDiffSettings } from '.';

export type ModelSettings = Diffusion & SubGDiffSettings;

type Context = Pick<FitContext, 'backend' | 'seed'>;

const normals = (count: number, sd: number, random: HostRandom): Float64Array =>
  new Float64Array(count).map(() => sd * random.normal());

async function sample(
  network: Denoiser,
  settings: ModelSettings,
  { backend, seed }: Context,
  ...[molecules, { moments, round }]: Parameters<ConformerModel['sample']>
): Promise<Moment[][]> {
  const { levels, sampler, masking, maskRule } = settings;
  const schedule = scheduleOf(settings);
  const table = reverseTable(schedule, sampler, masking !== 'none');
  const random = new HostRandom(seed, `start ${round}`);
  const stops = [
    ...new Set(
      Array.from({ length: moments }, (_, i) => Math.round((levels * i) / Math.max(moments - 1, 1))),
    ),
  ];
  const { room, batches } = inBatches(molecules, settings.batch);
  const chain = { x: zeros([room.atoms, 3]), selected: zeros([room.atoms, 1]), t: zeros([]) };
  using program = await compile(
    backend,
    { chain, batch: emptyBatch(room), key: randomKey(seed, `sampling ${round}`) },
    (state) => {
      const {
        batch,
        chain: { x },
      } = state;
      const [key, drawKey, maskKey] = split(state.key, 3);
      const level = maskRule === 'drawn' ? uniform(maskKey, [room.atoms, 1]) : 0.5;
      const next = reverseStep(state.chain, denoise(network, batch, x), {
        batch,
        table,
        noise: normal(drawKey, x.shape),
        level,
      });
      return { state: { chain: next, batch, key } };
    },
  );

  const chains: Moment[][] = [];
  for (const places of batches) {
    const chosen = places.map((place) => molecules[place]);
    const starts = chosen.map(({ atoms }) =>
      centred(normals(3 * atoms.length, schedule.plainSigma(levels), random)),
    );
    program.assign(({ batch }) => batch, batchValues(chosen, room));
    program.assign((state) => state.chain, {
      x: endToEnd(starts, 3 * room.atoms),
      selected: new Float64Array(room.atoms).fill(1),
      t: Float64Array.of(levels),
    });
    let left = levels;
    for (const t of stops.toReversed()) {
      if (left > t) await program.run(left - t);
      left = t;
      const { x, selected } = await program.read((state) => state.chain);
      const [shapes, masks] = [byMolecule(x, chosen, 3), byMolecule(selected, chosen)];
      places.forEach((place, i) =>
        (chains[place] ??= []).push({ t, positions: shapes[i], selected: masks[i] }),
      );
    }
  }
  return chains;
}

async function maskProbabilities(
  network: Denoiser,
  { backend }: Context,
  molecules: readonly Shaped[],
  batchSize: number,
): Promise<Float64Array[]> {
  const { room, batches } = inBatches(molecules, batchSize);
  using program = await compile(backend, { batch: emptyBatch(room), x: zeros([room.atoms, 3]) }, (state) => ({
    state,
    output: sigmoid(denoise(network, state.batch, state.x).logit),
  }));
  const probabilities: Float64Array[] = [];
  for (const places of batches) {
    const chosen = places.map((place) => molecules[place]);
    program.assign((state) => state, { batch: batchValues(chosen, room), x: positionValues(chosen, room) });
    await program.run();
    probabilities.push(...byMolecule(await program.output(), chosen));
  }
  return probabilities;
}

async function noise(
  network: Denoiser,
  settings: ModelSettings,
  context: Context,
  cases: Parameters<NonNullable<ConformerModel['noise']>>[0],
): Promise<Noised[]> {
  const schedule = scheduleOf(settings);
  const noised = cases.map(({ molecule, t, draw }) => {
    const random = new HostRandom(context.seed, `forward ${draw}`);
    const { selected, sigma } = corruptionAt(t, molecule, schedule, settings.masking, random);
    const positions = molecule.positions.map((x, i) => x + sigma[Math.floor(i / 3)] * random.normal());
    return { t, selected, sigma, positions };
  });
  const molecules = cases.map(({ molecule }, i) => ({ ...molecule, positions: noised[i].positions }));
  const predicted = await maskProbabilities(network, context, molecules, settings.batch);
  return noised.map((one, i) => ({ ...one, predicted: predicted[i] }));
}

export function conformerModel(network: Denoiser, settings: ModelSettings, context: Context): ConformerModel {
  return {
    levels: settings.levels,
    samples: settings.samples,
    sample: (...given) => sample(network, settings, context, ...given),
    noise: settings.masking === 'none' ? undefined : (cases) => noise(network, settings, context, cases),
  };
}
