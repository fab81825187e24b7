import { simulated } from '../scripts/reproduce/sensors/advection-truth';
import { evaluate, normal, randomKey, valueAndGrad, wasmBackend, type Values } from '../src/engine';
import { summariseSpectrum } from '../src/kernels';
import { stDgmrf, type StDgmrfSettings } from '../src/methods/space-time/st-dgmrf';
import { elbo, type Parameters } from '../src/methods/space-time/st-dgmrf/elbo';
import { compileTraining } from '../src/methods/space-time/st-dgmrf/fit';
import type { Prior } from '../src/methods/space-time/st-dgmrf/prior';
import { startingPoint } from '../src/methods/space-time/st-dgmrf/start';
import { readingsOf, scalingsOf, structureOf } from '../src/methods/space-time/st-dgmrf/structure';
import { runPython, type TimedPeer } from './python';
import { cpuMilliseconds, largestRelativeDifference, millisecondsPerStep, ROUNDS } from './timing';

const STEPS = 10;

/** The spatial layers of S_0 and then of S, and the transition layers, with a row for each. */
function tablesOf({ first, later, lags: [lag] }: Values<Prior>): Record<'spatial' | 'temporal', number[][]> {
  return {
    spatial: [...first, ...later].map(({ logAlpha, freeRho, freeGamma, bias }) => [
      ...logAlpha,
      ...freeRho,
      ...freeGamma,
      ...bias,
    ]),
    temporal: lag.layers.map(({ d = [], velocity = [] }) => [...d, ...velocity]),
  };
}

/** One training step on the paper's simulation, beside PyTorch. Returns whether it met its targets. */
export async function stDgmrfStep(): Promise<boolean> {
  const backend = wasmBackend();
  const { problem } = await simulated();
  const chosen = { ...stDgmrf.paperPreset({}), transition: 'advection-diffusion' };
  const settings = stDgmrf.settings.parse(chosen) as StDgmrfSettings;
  const structure = structureOf(problem, settings);
  const readings = readingsOf(problem.values, scalingsOf(problem, settings));
  const spectrum = await summariseSpectrum(backend, structure.operators.normalised, 'eigen', 0);
  const evidence = { ...readings, structure, spectrum, noise: settings.noise };
  const start = startingPoint(structure, readings, settings, 0);
  const shape = [...start.q.mean.shape, settings.samples];
  const noise = normal(randomKey(0), shape);
  const objective = valueAndGrad((parameters: Parameters) => elbo(evidence, parameters, noise));
  const ours = await evaluate(backend, { start, noise, ...objective(start) });

  const { pattern, direction } = structure.links;
  const peer = runPython<TimedPeer>('bench/st_dgmrf_step.py', 'torch', {
    ...readings,
    ...tablesOf(ours.start.prior),
    bias: ours.start.prior.lags[0].bias,
    q: ours.start.q,
    row: pattern.row,
    column: pattern.column,
    direction,
    eigenvalues: spectrum.nodes,
    shape,
    noise: ours.noise,
    settings,
    rounds: ROUNDS,
    steps: STEPS,
  });
  const difference = largestRelativeDifference(
    [ours.value[0], ...tablesOf(ours.gradient.prior).temporal.flat()],
    [peer.value, ...peer.gradient],
  );

  using program = await compileTraining(backend, evidence, start, settings, 0);
  const milliseconds = await millisecondsPerStep(program, STEPS, cpuMilliseconds);
  const ratio = peer.milliseconds / milliseconds;
  console.log(`ST-DGMRF training step: 900 sites, 20 steps, 4 advection-diffusion layers, 10 samples, float32, one thread, CPU time
  wasm ${milliseconds.toFixed(2)} ms, PyTorch ${peer.version} ${peer.milliseconds.toFixed(2)} ms: ${ratio.toFixed(1)} times as fast (target 1)
  largest relative difference in the ELBO and the transition's gradient: ${difference.toExponential(1)}`);
  return ratio >= 1 && difference < 1e-3;
}
