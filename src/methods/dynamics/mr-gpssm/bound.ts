// The bound of one component, on windows that take every R-th row. Its cost does not depend on R.
import { inducingKl } from '../../../blocks/gp/sparse';
import {
  add,
  broadcastTo,
  column,
  div,
  floor,
  log,
  mul,
  normal,
  permuteAxes,
  reshape,
  scan,
  slice,
  split,
  square,
  sub,
  sum,
  tensor,
  uniform,
  type Tensor,
} from '../../../engine';
import { asColumns, take } from '../../../kernels';
import { asTensor, longestLength, rowsIn, totalRows, type Block, type Recorded } from '../recorded';
import { varianceOf } from '../transition';
import type { MrSettings } from '.';
import { advance, drawInitial, driftOf, eulerStep, type Component } from './component';

/** A window may take up this share of the longest recording, so that windows differ. */
const LONGEST_SHARE = 0.75;

export type Parameters = { component: Component; logNoiseSd: Tensor };

export interface Dilation {
  resolution: number;
  /** In steps, with the burn-in. */
  length: number;
  burnIn: number;
  /** The rows at which a window fits inside one recording. */
  starts: number[];
}

export function dilationOf(
  { spans }: Recorded,
  resolution: number,
  { window, burnIn }: MrSettings,
): Dilation {
  const longest = longestLength(spans);
  const length = Math.min(window + burnIn, Math.floor((LONGEST_SHARE * longest) / resolution));
  const starts = rowsIn(spans.map(([from, to]) => [from, Math.max(from, to - (length - 1) * resolution)]));
  return { resolution, length, burnIn: Math.floor((burnIn * length) / (window + burnIn)), starts };
}

/** The ELBO over J = T / R. `target` is what the other components leave. */
export function bound(
  { component, logNoiseSd }: Parameters,
  key: Tensor,
  recorded: Recorded,
  target: Block,
  { resolution, length, burnIn, starts }: Dilation,
  settings: MrSettings,
): Tensor {
  const { batch, samples } = settings;
  const paths = batch * samples;
  const [pickKey, functionKey, initialKey, noiseKey] = split(key, 4);
  const firsts = take(tensor(starts), floor(mul(uniform(pickKey, [batch]), starts.length)));
  const rows = add(firsts, column(Array.from({ length }, (_, j) => j * resolution)));
  const [y, mask, controls] = [target, recorded.mask, recorded.controls].map((block) => {
    const picked = permuteAxes(take(asTensor(block, recorded.rows), rows), [0, 2, 1]);
    return reshape(broadcastTo(asColumns(picked), [...picked.shape, samples]), [length, block.width, paths]);
  });

  const step = eulerStep(
    varianceOf(component.logProcessSd),
    driftOf(component, functionKey, paths, settings),
    1,
  );
  const start = drawInitial(component, initialKey, paths);
  const { outputs } = scan(
    (x, row) => {
      const next = advance(step, x, row);
      return { carry: next, output: slice(next, 0, target.width) };
    },
    start,
    { controls, noise: normal(noiseKey, [length, ...start.shape]) },
  );
  const omega = asColumns(varianceOf(logNoiseSd));
  const energy = mul(add(div(square(sub(y, outputs)), omega), log(mul(omega, 2 * Math.PI))), mask);
  const fit = div(sum(slice(energy, burnIn, length)), -2 * paths * (length - burnIn));
  const steps = totalRows(recorded.spans) / resolution;
  return sub(fit, div(add(inducingKl(component.q), inducingKl(component.initial)), steps));
}
