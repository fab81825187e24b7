// One step of the reverse process, for a batch of molecules.
import {
  add,
  div,
  full,
  less,
  maximum,
  mul,
  sigmoid,
  sqrt,
  square,
  sub,
  sum,
  tensor,
  unstack,
  where,
  type Operand,
  type Tensor,
} from '../../engine';
import { sumByRow, take, toItems } from '../../kernels';
import type { Batch } from './batch';
import type { Denoised } from './network';
import type { MaskedSchedule } from './schedule';

export type Sampler = 'ancestral' | 'langevin';

/** `selected` is the mask that is being held. */
export type Chain = { x: Tensor; selected: Tensor; t: Tensor };

const LONGEST_LOCAL_SCORE = 20;
/** The global score has this weight, once σ̄_t is below that noise. */
const GLOBAL = { weight: 0.1, noise: 5 };

/** A row for each t: growth, drift, spread, the weight of the global score, and 1 where the mask is predicted anew. */
export function reverseTable(schedule: MaskedSchedule, sampler: Sampler, isMasked: boolean): Tensor {
  const { levels, hold } = schedule;
  const rows = Array.from({ length: levels }, (_, i) => {
    const t = i + 1;
    const { growth, drift, spread } =
      sampler === 'langevin' ? schedule.langevin(t) : schedule.reverse(t, isMasked ? 0.5 : 1);
    const isRenewed = isMasked && sampler === 'ancestral' && (t % hold === 0 || t === levels);
    return [
      growth,
      drift,
      spread,
      schedule.plainSigma(t) < GLOBAL.noise ? GLOBAL.weight : 0,
      Number(isRenewed),
    ];
  });
  return tensor(rows.flat(), [levels, rows[0].length]);
}

function recentred({ molecules }: Batch, x: Tensor): Tensor {
  const counts = maximum(sumByRow(molecules, full([x.shape[0], 1], 1)), 1);
  return sub(x, toItems(molecules, div(sumByRow(molecules, x), counts)));
}

/** No true mask is empty, and an empty one would freeze its molecule for good, so it stands for the whole. */
function predictedMask({ molecules }: Batch, logit: Tensor, level: Operand): Tensor {
  const likely = less(level, sigmoid(logit));
  return where(toItems(molecules, sumByRow(molecules, likely)), likely, 1);
}

/** Only the atoms of the predicted mask move: those whose probability passes `level`. `noise` is standard normal. */
export function reverseStep(
  { x, selected: held, t }: Chain,
  { localScore, globalScore, logit }: Omit<Denoised, 'encoded'>,
  { batch, table, noise, level = 0.5 }: { batch: Batch; table: Tensor; noise: Tensor; level?: Operand },
): Chain {
  const [growth, drift, spread, globalWeight, isRenewed] = unstack(take(table, sub(t, 1)));
  const length = sqrt(sum(square(localScore), -1, { keepAxis: true }));
  const limited = mul(localScore, div(LONGEST_LOCAL_SCORE, maximum(length, LONGEST_LOCAL_SCORE)));
  const score = add(limited, mul(globalWeight, globalScore)); // −ê
  const selected = where(isRenewed, predictedMask(batch, logit, level), held);
  const moved = add(mul(growth, add(x, mul(drift, score))), mul(spread, noise));
  return { x: mul(recentred(batch, where(selected, moved, x)), batch.isReal), selected, t: sub(t, 1) };
}
