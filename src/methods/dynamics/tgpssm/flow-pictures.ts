// The Gaussian process f, the flow G and their composition, along the first state.
import { applyFlow, type FlowLayer } from '../../../blocks/flows';
import { marginalAt, sparseGp } from '../../../blocks/gp/sparse';
import { toUserUnits } from '../../../blocks/scaling';
import {
  add,
  compile,
  concat,
  leavesOf,
  mapTree,
  matmul,
  max,
  mul,
  neg,
  normal,
  randomKey,
  reshape,
  slice,
  sub,
  tensor,
  transpose,
  zeros,
  zerosLike,
  type Program,
  type Tensor,
  type Values,
} from '../../../engine';
import { evenlySpaced, type Layer, type Picture } from '../../../tasks/pictures';
import type { FitContext } from '../../method';
import { columnOf } from '../paths';
import { flowAtPoints, type Fixed, type SystemParameters } from './model';

const GRID = 120;
const DRAWS = 200;
const PRIOR_DRAWS = 5;
/** How far each parameter of the flow has moved, from where it started to where it is. */
const SHARES = [0, 0.25, 0.5, 0.75, 1];

/** Of the first state. Draws are [GRID, draws]. */
type Curves = { f: Tensor; composed: Tensor; flowInput: Tensor; flowOutput: Tensor; priors: Tensor[] };

const firstRow = (x: Tensor): Tensor => reshape(slice(x, 0, 1), x.shape.slice(1));

/** A row [1, N] above rows of zeros: the other states and the controls stay at 0. */
function alongFirst(row: Tensor, rows: number): Tensor {
  return concat([row, zeros([rows - 1, row.size])]);
}

function curvesOf(
  { gp: kernelParameters, q, flow }: SystemParameters,
  startingFlow: FlowLayer[],
  grid: Float64Array,
  { recorded, settings, states }: Fixed,
): Curves {
  const gp = sparseGp(kernelParameters, settings.kernel);
  const inputs = alongFirst(tensor(grid, [1, GRID]), states + recorded.controls.width);
  const f = marginalAt(gp, q, inputs);
  // Every point shares the draws, so that the quantiles are smooth.
  const rule = { offsets: normal(randomKey(0, 'quantiles'), [states, DRAWS, 1]), weights: [] };
  const drawsThrough = (layers: FlowLayer[]): Tensor => transpose(firstRow(flowAtPoints(layers, f, rule)));

  const [low, high] = [neg(max(neg(firstRow(f.mean)))), max(firstRow(f.mean))];
  const flowInput = add(low, mul(sub(high, low), tensor(evenlySpaced(-0.05, 1.05, GRID), [1, GRID])));

  const v = normal(randomKey(0, 'prior'), [states, PRIOR_DRAWS, settings.inducing]);
  const prior = reshape(matmul(v, gp.features(inputs)), [states, PRIOR_DRAWS * GRID]);
  const learned = leavesOf(flow);
  const partway = (share: number): FlowLayer[] =>
    mapTree(startingFlow, (leaf, i) => add(mul(leaf, 1 - share), mul(learned[i], share)));
  return {
    f: drawsThrough([]),
    composed: drawsThrough(flow),
    flowInput,
    flowOutput: firstRow(applyFlow(flow, alongFirst(flowInput, states))),
    priors: SHARES.map((share) => firstRow(applyFlow(partway(share), prior))),
  };
}

/** The median, inside the 50% and the 95% band. */
function quantileBands(x: Float64Array, draws: Float64Array): Layer[] {
  const sorted = Array.from(x, (_, i) => draws.subarray(i * DRAWS, (i + 1) * DRAWS).toSorted());
  const at = (share: number): number[] => sorted.map((values) => values[Math.round(share * (DRAWS - 1))]);
  return [
    { label: 'median, 50% and 95%', x, y: at(0.5), band: [at(0.025), at(0.975)] },
    { x, y: at(0.5), band: [at(0.25), at(0.75)] },
  ];
}

export function flowPictures(
  fixed: Fixed,
  start: SystemParameters,
  name: string,
  { backend, keep }: FitContext,
): (values: Values<SystemParameters>) => Promise<Picture[]> {
  const { y, controls, scalings } = fixed.recorded;
  const readings = columnOf(y, 0).toSorted();
  const grid = evenlySpaced(readings[0], readings[readings.length - 1], GRID);
  const inUnits = (values: Float64Array): Float64Array => toUserUnits(values, scalings[0]);
  const x = inUnits(grid);
  const [now, next] = [`${name} now`, `${name} next`];
  const held =
    fixed.states + controls.width > 1 ? ' The other states are 0, and any control at its mean.' : '';
  let compiled: Promise<Program<SystemParameters, Curves>> | undefined;

  return async (values) => {
    compiled ??= compile(backend, zerosLike(start), (state) => ({
      state,
      output: curvesOf(state, start.flow, grid, fixed),
    })).then(keep);
    const program = await compiled;
    program.assign((state) => state, values);
    await program.run();
    const { f, composed, flowInput, flowOutput, priors } = await program.output();
    const composition: Picture = {
      title: start.flow.length > 0 ? 'Their composition G(f)' : 'The Gaussian process f',
      xLabel: now,
      yLabel: next,
      caption: `Quantiles of the function, without the process noise.${held}`,
      frames: [{ layers: quantileBands(x, inUnits(composed)) }],
    };
    if (start.flow.length === 0) return [composition];
    return [
      {
        title: 'The Gaussian process f',
        xLabel: now,
        yLabel: 'f',
        caption: `It stays smooth.${held}`,
        frames: [{ layers: quantileBands(x, f) }],
      },
      {
        title: 'The flow G',
        xLabel: 'f',
        yLabel: next,
        caption: 'Where it is flat, G(f) has a plateau; where it is steep, a jump.',
        frames: [{ layers: [{ label: 'G', x: flowInput, y: inUnits(flowOutput) }] }],
      },
      composition,
      {
        title: 'Draws from the prior',
        xLabel: now,
        yLabel: next,
        caption: 'The same draws of f, as the flow moves from its start to what it has learned.',
        slider: 'Flow',
        frames: priors.map((draws, k) => ({
          label: `${100 * SHARES[k]}% learned`,
          layers: Array.from({ length: PRIOR_DRAWS }, (_, tone) => ({
            x,
            y: inUnits(draws.subarray(tone * GRID, (tone + 1) * GRID)),
            tone,
          })),
        })),
      },
    ];
  };
}
