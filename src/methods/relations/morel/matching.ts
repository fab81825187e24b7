// The solver on a problem whose answer is known: a graph against a shuffled copy of itself.
import { matchesOf, solverSteps } from '../../../blocks/transport/gromov-wasserstein';
import { normalisedPathLengths } from '../../../blocks/transport/path-lengths';
import { buildGraph } from '../../../data/graph';
import { HostRandom, tensor, type Backend } from '../../../engine';
import type { Frame, Layer, Picture } from '../../../tasks/pictures';
import { planFrame } from './plan';

const SCHEDULE = { outer: 50, inner: 5, scalings: 1 };
const STEPS_SHOWN = new Set([1, 2, 3, 5, 8, 12, 20, 30, 50]);

/** A ring with tails of unequal length and two chords. It has no symmetry, so only one matching is right. */
const X = [0, 1, 2, 3, 3, 2, 1, 0, 0, 0, 1, 3, 2, 3, 3, 1];
const Y = [2, 2.4, 2.4, 2, 1, 0.6, 0.6, 1, 3, 4, 4.4, 3, -0.4, -0.8, 4, 1.5];
const SOURCE = [0, 1, 2, 3, 4, 5, 6, 7, 0, 8, 9, 3, 5, 12, 11, 15, 15, 2];
const TARGET = [1, 2, 3, 4, 5, 6, 7, 0, 8, 9, 10, 11, 12, 13, 14, 7, 6, 11];
const SIZE = X.length;
const COPY_OFFSET = 5;

function bothGraphs(isRight: readonly boolean[], matched: readonly number[]): Layer[] {
  const edges = [0, COPY_OFFSET].flatMap((offset) =>
    SOURCE.map((from, edge): Layer => {
      const ends = [from, TARGET[edge]];
      return {
        x: ends.map((node) => X[node] + offset),
        y: ends.map((node) => Y[node]),
        style: 'faint',
        tone: 'data',
      };
    }),
  );
  const [right, wrong] = [true, false].map((kind) => [...X.keys()].filter((node) => isRight[node] === kind));
  const at = (nodes: number[]): Pick<Layer, 'x' | 'y'> => ({
    x: [...nodes.map((node) => X[node]), ...nodes.map((node) => X[matched[node]] + COPY_OFFSET)],
    y: [...nodes.map((node) => Y[node]), ...nodes.map((node) => Y[matched[node]])],
  });
  const mistakes = wrong.map((node): Layer => ({ ...at([node]), style: 'dashed', tone: 1 }));
  return [
    ...edges,
    ...mistakes,
    { label: 'Matched rightly', ...at(right), style: 'dots', tone: 'own' },
    { label: 'Matched wrongly', ...at(wrong), style: 'dots', tone: 1 },
  ];
}

export async function matchingPictures(backend: Backend, seed: number, rho: number): Promise<Picture[]> {
  const placeOf = new HostRandom(seed, 'matching').shuffled([...X.keys()]);
  const [original, copy] = [[...X.keys()], placeOf].map((names) => {
    const [source, target] = [SOURCE, TARGET].map((ends) => ends.map((node) => names[node]));
    return tensor(normalisedPathLengths(buildGraph(SIZE, { source, target }).graph), [SIZE, SIZE]);
  });
  const plans: Frame[] = [];
  const graphs: Frame[] = [];
  const recovered: number[] = [];
  for await (const { step, logPlan } of solverSteps(backend, [original, copy], { ...SCHEDULE, rho })) {
    const matched = matchesOf(logPlan, SIZE).map((place) => placeOf.indexOf(place));
    const isRight = matched.map((match, node) => match === node);
    recovered.push(isRight.filter(Boolean).length / SIZE);
    if (!STEPS_SHOWN.has(step)) continue;
    const unshuffled = logPlan.map((_, at) => logPlan[at - (at % SIZE) + placeOf[at % SIZE]]);
    plans.push(planFrame(step, unshuffled, SIZE));
    graphs.push({ label: `Step ${step}`, layers: bothGraphs(isRight, matched) });
  }
  const steps = recovered.map((_, i) => i + 1);
  return [
    {
      title: 'Toy: a graph and its copy',
      xLabel: 'The graph, and its shuffled copy',
      yLabel: '',
      caption: `The same solver at ρ = ${rho}. It sees only the path lengths within each graph. A dashed line is a wrong match.`,
      frames: graphs,
      slider: 'Solver step',
      keepsAxes: true,
    },
    {
      title: 'Toy: the plan',
      xLabel: 'Nodes of the copy, put back in order',
      yLabel: 'Nodes of the graph',
      caption: 'The right plan is the diagonal.',
      frames: plans,
      slider: 'Solver step',
    },
    {
      title: 'Toy: nodes recovered',
      xLabel: 'Solver step',
      yLabel: 'Share of the nodes',
      caption: 'A node is recovered when its own copy has the most weight in its row.',
      frames: [
        {
          layers: [
            { label: 'Recovered', x: steps, y: recovered, tone: 'own' },
            { label: 'Chance', x: steps, y: steps.map(() => 1 / SIZE), style: 'dashed', tone: 'data' },
          ],
        },
      ],
    },
  ];
}
