// From one sample to a path over the whole grid: its own states, and then simulations from its x_T under its own v.
import { sparseGp } from '../../../blocks/gp/sparse';
import type { System } from '../../../blocks/state-space/ensemble';
import {
  add,
  broadcastTo,
  concat,
  mean,
  mul,
  normal,
  reshape,
  scan,
  slice,
  sqrt,
  square,
  sub,
  tensor,
  transpose,
  where,
  zeros,
  type Tensor,
} from '../../../engine';
import { asColumns, take } from '../../../kernels';
import { rowsIn, shifted, tailsOf, type Recorded } from '../recorded';
import { transitionGiven, varianceOf } from '../transition';
import { readingsOf, type Observed, type Unknowns } from './density';

const PATHS_PER_SAMPLE = 16;

/** The moments and one path are [rows, states], with the noise-free readings in place of the first states. */
export type Continued = Record<'mean' | 'variance' | 'path' | 'noiseVariance', Tensor>;

export function systemOf({ v, hyper }: Omit<Unknowns, 'x'>, { kernel, noiseOf }: Observed): System {
  return {
    transition: transitionGiven(sparseGp(hyper.gp, kernel), v, varianceOf(hyper.logProcessSd), true),
    noiseVariance: noiseOf(hyper),
    emission: (states) => readingsOf(hyper, states),
  };
}

/** Rows before a recording's first known value, and recordings with none, are left as 0. */
export function continued(sample: Unknowns, recorded: Recorded, observed: Observed, key: Tensor): Continued {
  const { x, hyper } = sample;
  const [states] = x.shape;
  const { transition, noiseVariance } = systemOf(sample, observed);
  const shown = (some: Tensor): Tensor =>
    concat([readingsOf(hyper, some), slice(some, noiseVariance.size, states)]);
  const tails = tailsOf(recorded);
  const [sampled, ahead] = [rowsIn(recorded.spans), rowsIn(tails)];
  const places = new Float64Array(recorded.rows);
  [...sampled, ...ahead].forEach((row, i) => (places[row] = i + 1));

  const firsts = new Set(tails.map(([from]) => from));
  const simulate = (): Tensor =>
    scan(
      (paths, row) => {
        const controls = broadcastTo(row.controls, [row.controls.size, PATHS_PER_SAMPLE]);
        const next = transition(where(row.isFirst, row.lastSampled, paths), controls);
        const after = add(next.mean, mul(sqrt(next.variance), row.noise));
        return { carry: after, output: shown(after) };
      },
      zeros([states, PATHS_PER_SAMPLE]),
      {
        isFirst: tensor(ahead.map((row) => Number(firsts.has(row)))),
        lastSampled: asColumns(
          take(transpose(x), tensor(ahead.map((row) => (firsts.has(row) ? places[row - 1] - 1 : 0)))),
        ),
        controls: asColumns(transpose(shifted(recorded, recorded.controls, ahead, [0]))),
        noise: normal(key, [ahead.length, states, PATHS_PER_SAMPLE]),
      },
    ).outputs;
  const paths = ahead.length > 0 ? simulate() : zeros([1, states, 1]);

  const [own, centre] = [transpose(shown(x)), mean(paths, 2)];
  const onGrid = (past: Tensor, future: Tensor): Tensor =>
    take(concat([zeros([1, states]), past, future]), tensor(places));
  return {
    mean: onGrid(own, centre),
    variance: onGrid(zeros(own.shape), mean(square(sub(paths, asColumns(centre))), 2)),
    path: onGrid(own, reshape(slice(paths, 0, 1, 2), centre.shape)),
    noiseVariance,
  };
}
