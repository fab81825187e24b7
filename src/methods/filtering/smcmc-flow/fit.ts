// The joint proposals of a row do not depend on its chain, so they are one batch on the chosen back end.
// The chain itself is sequential and tiny, so it runs in WebAssembly, in float64.
import { effectiveSizes } from '../../../blocks/samplers/diagnostics';
import { draw, update } from '../../../blocks/state-space/gaussian';
import { summariseCloud, trailsOf, type Report } from '../../../blocks/state-space/report';
import type { CompiledModel, Row } from '../../../blocks/state-space/row';
import { normalise, weightByPick } from '../../../blocks/weights';
import {
  evaluate,
  full,
  mapTree,
  max,
  mean,
  neg,
  randomKey,
  reshape,
  slice,
  split,
  sub,
  unstack,
  wasmBackend,
  zeros,
  type Tensor,
} from '../../../engine';
import { geometricSteps, take } from '../../../kernels';
import type { FilterProblem } from '../../../tasks/filtering/types';
import { carry } from '../../memory';
import { assertFitsMemory, assertHasDensity, assertHasEquations } from '../refusals';
import { compileRows, initialGaussian, phasesOf, type Pass } from '../row-program';
import { sequentialMethod } from '../sequential';
import type { SmcmcFlowSettings } from '.';
import { runChain, type Proposals } from './chain';
import { targetOf, type Past, type Target } from './target';

const ITERATIONS_SHOWN = 60;

export function check(
  { model }: FilterProblem,
  { particles, burnIn, flow, flowSteps }: SmcmcFlowSettings,
): void {
  assertHasEquations('smcmc-flow', model);
  assertHasDensity('smcmc-flow', model, true);
  assertFitsMemory(
    'smcmc-flow',
    model,
    particles + burnIn,
    flow === 'none' ? 'state' : 'flow matrices',
    flowSteps,
  );
}

function finishRow(
  compiled: CompiledModel,
  row: Row,
  target: Target,
  proposals: Proposals,
  settings: SmcmcFlowSettings,
  key: Tensor,
): { past: Past; report: Report } {
  const { particles: count, burnIn } = settings;
  const [chainKey, showKey] = split(key);
  const { accepted, visits, ...chain } = runChain(chainKey, compiled, row, target, proposals, settings);
  const kept = mapTree(chain, (values) => slice(values, burnIn, burnIn + count));
  const [rho1, rho2, rho3] = unstack(mean(accepted, 0));
  const logEvidence = sub(normalise(proposals.logW).logTotal, Math.log(proposals.logW.size));
  const equal = full([count], 1 / count);
  const switches = {
    process: weightByPick(equal, kept.m, row.transition.noise.count),
    observation: weightByPick(equal, kept.n, row.sensor.noise.count),
  };

  // The covariance that guides the next flow follows the components on which the chain ended.
  const [m, n] = [kept.m, kept.n].map((picks) => slice(picks, count - 1, count));
  const { cov } = update(
    mapTree(target.predicted, (values) => take(values, m)),
    row.sensor,
    n,
  ).posterior;
  const summary = summariseCloud(compiled.model, kept.x, row.sensor, showKey, undefined, kept.n);
  return {
    past: { samples: kept.x, cov },
    report: {
      ...summary,
      switches,
      chain: mapTree({ accepted, visits }, (values) =>
        slice(values, 0, Math.min(ITERATIONS_SHOWN, burnIn + count)),
      ),
      diagnostics: { logEvidence, rho1, rho2, rho3, chainEss: neg(max(neg(effectiveSizes(kept.x)))) },
    },
  };
}

function chainPass(settings: SmcmcFlowSettings): Pass {
  const choice = { ...settings, stepSizes: geometricSteps(settings.flowSteps, settings.stepRatio) };
  const total = 1 + settings.burnIn + settings.particles;
  return async function* (setting, rows) {
    const { compiled, seed } = setting;
    const onCpu = { ...setting, backend: wasmBackend('float64') };
    const size = compiled.model.states.length;
    const initial = initialGaussian(compiled);
    const start: Past = {
      samples: reshape(draw(randomKey(seed, 'start'), initial, settings.particles), [
        settings.particles,
        size,
      ]),
      cov: initial.cov,
    };
    const list = zeros([total]);
    const blank: Proposals = { u: list, m: list, n: list, logW: list, x: zeros([total, size]) };
    const loop = carry(setting, { done: 0, past: await evaluate(onCpu.backend, start) });

    for (const { isOpening, part } of phasesOf(compiled, rows, loop.done)) {
      const kind = { isOpening, keepsMixtures: true };
      using proposer = await compileRows(setting, kind, start, (state, row, key) => {
        const { proposals, starts, trail } = targetOf(state, row, choice).propose(split(key)[0], total);
        return { state, report: { proposals, trails: trail && trailsOf(compiled.model, starts, trail) } };
      });
      using chain = await compileRows(onCpu, kind, { past: start, proposals: blank }, (state, row, key) => {
        const result = finishRow(
          compiled,
          row,
          targetOf(state.past, row, choice),
          state.proposals,
          settings,
          split(key)[1],
        );
        return { state: { ...state, past: result.past }, report: result.report };
      });
      for (const row of part) {
        const { past } = loop;
        proposer.write(past);
        const { proposals, trails } = await proposer.advance(row);
        chain.write({ past, proposals });
        const report = await chain.advance(row);
        [loop.done, loop.past] = [loop.done + 1, (await chain.read()).past];
        yield { ...report, trails };
      }
    }
  };
}

export const { probe, fit } = sequentialMethod<SmcmcFlowSettings>((_, settings) => chainPass(settings));
