import { catalogData } from '../scripts/reproduce/catalog-data';
import { roomOf, type Pairs, type Room } from '../src/blocks/molecules/batch';
import { corruptionAt } from '../src/blocks/molecules/corruption';
import { diffusionLosses } from '../src/blocks/molecules/loss';
import { newDenoiser, type Denoiser } from '../src/blocks/molecules/network';
import type { Shaped } from '../src/data/molecules/molecule';
import {
  add,
  arraysOf,
  constantsLike,
  evaluate,
  HostRandom,
  leavesOf,
  mul,
  normal,
  randomKey,
  sqrt,
  square,
  sum,
  valueAndGrad,
  wasmBackend,
  type Values,
} from '../src/engine';
import { withValues } from '../src/engine/tree';
import { subgdiff, type SubGDiffSettings } from '../src/methods/conformers/subgdiff';
import {
  blankExample,
  compileDiffusion,
  exampleValues,
  scheduleOf,
  type Diffusion,
} from '../src/methods/molecules/diffusion';
import { conformers } from '../src/tasks/conformers';
import { runPython, type TimedPeer } from './python';
import { assertAgreement, cpuMilliseconds, millisecondsPerStep, ROUNDS } from './timing';

const STEPS = 10;
const [MORE_MOLECULES, MOST_GROWTH] = [10, 1.2];
const SETTINGS: Diffusion = {
  ...(subgdiff.settings.parse({ batch: 32 }) as SubGDiffSettings),
  masking: 'expectation',
};

/** PyTorch's time for a step on these molecules, once both sides agree on its loss and gradient. */
async function peerOn(molecules: readonly Shaped[]): Promise<TimedPeer> {
  const random = new HostRandom(0);
  const sizes = molecules.map(roomOf);
  const total = (need: keyof Room): number => sizes.reduce((all, size) => all + size[need], 0);
  const room = {
    molecules: sizes.length,
    atoms: total('atoms'),
    local: total('local'),
    global: total('global'),
  };
  const corruptions = molecules.map((molecule) =>
    corruptionAt(
      Math.floor(random.uniform(2, SETTINGS.levels + 1)),
      molecule,
      scheduleOf(SETTINGS),
      'expectation',
      random,
    ),
  );
  const values = exampleValues(molecules, corruptions, room);
  const [start, noise] = [newDenoiser(SETTINGS, random), normal(randomKey(0), [room.atoms, 3])];
  const { value, gradient } = valueAndGrad((network: Denoiser) => {
    const { denoising, mask } = diffusionLosses(network, constantsLike(blankExample(room), values), noise);
    return add(denoising, mul(mask, SETTINGS.maskWeight));
  })(start);
  const ours = await evaluate(wasmBackend(), {
    start,
    noise,
    value,
    lengths: sqrt(sum(square(gradient.encoder.pairType), -1)),
  });
  const listed = ({ first, second, type }: Values<Pairs>): Float64Array[] => [
    first.rowOf,
    second.rowOf,
    type,
  ];
  const { batch, ...atoms } = values;
  const weights = arraysOf(ours.start);
  const peer = runPython<TimedPeer>('bench/subgdiff_step.py', 'torch', {
    ...atoms,
    network: withValues(
      start,
      leavesOf(start).map(({ shape }, i) => ({ shape, values: weights[i] })),
    ),
    element: batch.element,
    local: listed(batch.local),
    global: listed(batch.global),
    noise: ours.noise,
    maskWeight: SETTINGS.maskWeight,
    rounds: ROUNDS,
    steps: STEPS,
  });
  assertAgreement(
    [...ours.value, ...ours.lengths].map((x) => x || 1),
    [peer.value, ...peer.gradient].map((x) => x || 1),
  );

  return peer;
}

/** All that training holds, besides the molecules and three counts for each. */
async function memoryOn(molecules: readonly Shaped[]): Promise<number> {
  using program = await compileDiffusion(wasmBackend(), molecules, SETTINGS, 0);
  return program.bytes;
}

export async function subgdiffStep(): Promise<boolean> {
  const { molecules } = (await catalogData(conformers, 'qm7')).data;
  const shuffled = new HostRandom(0, 'bench').shuffled(molecules);
  const batch = shuffled.slice(0, SETTINGS.batch);
  const peer = await peerOn(batch);
  using program = await compileDiffusion(wasmBackend(), batch, SETTINGS, 0);
  const milliseconds = await millisecondsPerStep(program, STEPS, cpuMilliseconds);
  const few = Math.floor(molecules.length / MORE_MOLECULES);
  const [small, large] = [await memoryOn(shuffled.slice(0, few)), await memoryOn(shuffled)];
  console.log(`SubGDiff training step: 32 molecules of QM7, H = 32, 2 + 2 layers, float32, one thread, CPU time
  wasm ${milliseconds.toFixed(1)} ms with laying out its batch, PyTorch ${peer.version} ${peer.milliseconds.toFixed(1)} ms without: ${(peer.milliseconds / milliseconds).toFixed(2)} times as fast
  working memory: ${(small / 1e6).toFixed(1)} MB for ${few} molecules, and ${(large / 1e6).toFixed(1)} MB for ${molecules.length} (at most ${MOST_GROWTH} times)`);
  return large / small <= MOST_GROWTH;
}
