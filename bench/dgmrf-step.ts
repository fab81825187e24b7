import { evaluate, wasmBackend, type Values } from '../src/engine';
import { summariseSpectrum } from '../src/kernels';
import type { FreeLayer } from '../src/methods/node-regression/graph-dgmrf/elbo';
import { compileTraining } from '../src/methods/node-regression/graph-dgmrf/training';
import { chameleon, firstStep } from './chameleon';
import { showProfile } from './profile';
import { runPython, type TimedPeer } from './python';
import { largestRelativeDifference, millisecondsPerStep, ROUNDS } from './timing';

const STEPS = 100;
const LONG_RUN = 5000;
const REQUIRED_RATIO = 10;

function rowOf({ logAlpha, freeRho, freeGamma, bias }: Values<FreeLayer>): number[] {
  return [...logAlpha, ...freeRho, ...freeGamma, ...(bias ?? [])];
}

/** The JavaScript heap, and the buffers outside it, which include WebAssembly's memory. */
function bytesInUse(): number {
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

/** One training step of the three-layer model on Chameleon, beside PyTorch. Returns whether it met its targets. */
export async function dgmrfStep(): Promise<boolean> {
  const backend = wasmBackend();
  const model = await chameleon();
  const { settings, prepared } = model;
  const { structure, y, mask } = prepared;
  const spectrum = await summariseSpectrum(backend, structure.operators.normalised, 'eigen', 0);

  const ours = await evaluate(backend, firstStep(model, spectrum));
  const { prior, q, logNoise } = ours.start;
  const peer = runPython<TimedPeer>('bench/dgmrf_step.py', 'torch', {
    ...model.loaded.data.graph,
    degrees: structure.operators.degrees,
    eigenvalues: spectrum.nodes,
    y,
    mask,
    noise: ours.noise,
    prior: prior.map(rowOf),
    variational: q.layers.map(rowOf),
    mean: q.mean,
    tau: q.freeTau,
    xi: q.freeXi,
    logNoise: logNoise[0],
    samples: settings.samples,
    rounds: ROUNDS,
    steps: STEPS,
  });
  const difference = largestRelativeDifference(
    [ours.value[0], ...ours.gradient.prior.flatMap(rowOf)],
    [peer.value, ...peer.gradient],
  );

  using program = await compileTraining(backend, prepared, spectrum, settings, 0);
  const milliseconds = await millisecondsPerStep(program, STEPS);
  const before = bytesInUse();
  await program.run(LONG_RUN);
  const growth = (bytesInUse() - before) / 2 ** 20;

  const ratio = peer.milliseconds / milliseconds;
  console.log(`DGMRF training step: Chameleon, 3 layers, 10 samples, float32, one thread
  wasm ${milliseconds.toFixed(2)} ms, PyTorch ${peer.version} ${peer.milliseconds.toFixed(2)} ms: ${ratio.toFixed(1)} times as fast (target ${REQUIRED_RATIO})
  largest relative difference in the loss and the prior's gradient: ${difference.toExponential(1)}
  arena ${(program.plan.bytes / 2 ** 20).toFixed(1)} MiB; memory in use changed by ${growth.toFixed(1)} MiB over ${LONG_RUN} more steps
  ${await showProfile(program, 5 * STEPS)}`);
  return ratio >= REQUIRED_RATIO && difference < 1e-3 && growth < 1;
}
