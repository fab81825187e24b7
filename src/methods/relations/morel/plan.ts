// The plan that gives the links, with a picture of how the solver reached it.
import { solverSteps, type Costs, type Schedule } from '../../../blocks/transport/gromov-wasserstein';
import type { View } from '../../../data/views/view';
import type { Backend } from '../../../engine';
import type { Frame, Picture } from '../../../tasks/pictures';

const MOST_FRAMES = 10;

/** T / max T */
function relative(logPlan: Float64Array): Float64Array {
  const largest = logPlan.reduce((most, value) => Math.max(most, value));
  return logPlan.map((value) => Math.exp(value - largest));
}

export function planFrame(step: number, logPlan: Float64Array, columns: number): Frame {
  return {
    label: `Step ${step}`,
    matrix: { values: Float32Array.from(relative(logPlan)), columns, label: 'T / max T' },
  };
}

/** The score is log T, which still ranks the pairs whose probability has vanished. */
export async function watchSolver(
  backend: Backend,
  [first, second]: readonly View[],
  costs: Costs,
  settings: Schedule & { gamma: number },
): Promise<{ p: Float64Array; score: Float64Array; picture: Picture }> {
  const stride = Math.ceil(settings.outer / MOST_FRAMES);
  const frames: Frame[] = [];
  let score: Float64Array = new Float64Array();
  for await (const { step, logPlan } of solverSteps(backend, costs, settings)) {
    if ((settings.outer - step) % stride === 0) frames.push(planFrame(step, logPlan, second.features.length));
    score = logPlan;
  }
  return {
    p: relative(score).map((share) => settings.gamma * share),
    score,
    picture: {
      title: 'The transport plan',
      xLabel: `Features of ${second.name}`,
      yLabel: `Features of ${first.name}`,
      caption:
        'The solver starts with equal weight on every pair, and moves it to features that sit alike within their views. The last step gives the links.',
      frames,
      slider: 'Solver step',
      isMain: true,
    },
  };
}
