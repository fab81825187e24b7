// Limited-memory BFGS (Nocedal and Wright, algorithm 7.5) for up to a few hundred parameters of order 1.
import { dot } from './vectors';

export type Objective = (x: Float64Array) => Promise<{ value: number; gradient: Float64Array }>;

export interface Iterate {
  x: Float64Array;
  value: number;
}

/** Where a search stands. It is up to date whenever the search yields, and a later one can go on from it. */
export interface Search {
  step: number;
  current?: Iterate & { gradient: Float64Array };
  history: { s: Float64Array; y: Float64Array }[];
}

export const newSearch = (): Search => ({ step: 0, history: [] });

const MEMORY = 10;
/** In any one parameter, so that a logarithm cannot leap into overflow. */
const LONGEST_STEP = 2;

function plus(a: Float64Array, scale: number, b: Float64Array): Float64Array {
  const sum = a.slice();
  for (let i = 0; i < sum.length; i++) sum[i] += scale * b[i];
  return sum;
}

function descent(
  gradient: Float64Array,
  history: readonly { s: Float64Array; y: Float64Array }[],
): Float64Array {
  let q: Float64Array = gradient.map((value) => -value);
  const alphas = history.map(({ s, y }) => {
    const alpha = dot(s, q) / dot(s, y);
    q = plus(q, -alpha, y);
    return alpha;
  });
  const scale =
    history.length > 0
      ? dot(history[0].s, history[0].y) / dot(history[0].y, history[0].y)
      : 1 / Math.sqrt(dot(q, q));
  return history.reduceRight(
    (r, { s, y }, i) => plus(r, alphas[i] - dot(y, r) / dot(s, y), s),
    q.map((value) => scale * value) as Float64Array,
  );
}

/** Yields the start and then each improvement, until there is none left. */
export async function* minimise(
  objective: Objective,
  start: Float64Array,
  mostSteps: number,
  search = newSearch(),
): AsyncGenerator<Iterate, void, void> {
  let current = (search.current ??= { x: start, ...(await objective(start)) });
  yield current;
  while (search.step < mostSteps) {
    const { history } = search;
    const direction = descent(current.gradient, history);
    const slope = dot(direction, current.gradient);
    if (!(slope < -1e-14 * Math.abs(current.value))) return;
    let next: typeof current | undefined;
    for (
      let length = Math.min(1, LONGEST_STEP / Math.max(...direction.map(Math.abs))), tries = 0;
      !next && tries < 12;
      length /= 3, tries++
    ) {
      const x = plus(current.x, length, direction);
      const trial = { x, ...(await objective(x)) };
      if (
        trial.value < current.value + 1e-4 * length * slope &&
        Number.isFinite(trial.value + dot(trial.gradient, trial.gradient))
      )
        next = trial;
    }
    if (!next) return;
    const [s, y] = [plus(next.x, -1, current.x), plus(next.gradient, -1, current.gradient)];
    // Where the curvature is negative the old pairs mislead, so the next step is a unit one downhill.
    search.history = dot(s, y) > 0 ? [{ s, y }, ...history.slice(0, MEMORY - 1)] : [];
    current = search.current = next;
    search.step++;
    yield next;
  }
}

export async function minimum(
  objective: Objective,
  start: Float64Array,
  mostSteps: number,
): Promise<Iterate> {
  let best: Iterate = { x: start, value: NaN };
  for await (best of minimise(objective, start, mostSteps));
  return best;
}
