import { labelledGraph } from '../scripts/reproduce/classes/data';
import { compileAscent } from '../src/blocks/ascent';
import { featureMatrix, neighbourhoodsOf } from '../src/blocks/graph-networks/inputs';
import type { GraphLayer } from '../src/blocks/graph-networks/layers';
import { buildGraph, edgeCount } from '../src/data/graph';
import { evaluate, HostRandom, neg, randomKey, valueAndGrad, wasmBackend } from '../src/engine';
import type { SparseMatrix } from '../src/kernels';
import { plainNetwork, type PlainNetwork } from '../src/methods/node-classification/plain-network';
import { nodeClassification } from '../src/tasks/node-classification';
import type { ClassProblem } from '../src/tasks/node-classification/types';
import { showProfile } from './profile';
import { runPython, type TimedPeer } from './python';
import { assertAgreement, inTurns, millisecondsPerStep, ROUNDS } from './timing';

const REQUIRED_RATIO = 4;
const [MORE_EDGES, MOST_GROWTH] = [10, 12];
export const GCN: PlainNetwork = {
  kind: 'gcn',
  hidden: [16],
  dropout: 0.5,
  scaling: 'rows',
  decay: 5e-4,
  decays: 'first',
};
const GAT: PlainNetwork = { ...GCN, kind: 'gat', hidden: [64] };

function compileEpoch(
  problem: ClassProblem,
  network: PlainNetwork,
): ReturnType<typeof compileAscent<GraphLayer[]>> {
  const { start, loss } = plainNetwork(problem, problem.known, network, 0);
  return compileAscent(wasmBackend(), start, (...given) => neg(loss(...given)), {
    seed: 0,
    rate: 0.01,
    steps: 1,
  });
}

async function entriesOf({
  pattern: { row, column, rows, columns },
  values,
}: SparseMatrix): Promise<unknown> {
  return { row, column, shape: [rows, columns], values: await evaluate(wasmBackend(), values) };
}

async function beatsPyTorch(problem: ClassProblem): Promise<boolean> {
  const { start, loss } = plainNetwork(problem, problem.known, { ...GCN, dropout: 0 }, 0);
  const key = randomKey(0);
  const ours = await evaluate(wasmBackend(), {
    start,
    ...valueAndGrad((layers: GraphLayer[]) => loss(layers, key, key))(start),
  });
  const peer = runPython<TimedPeer>('bench/gcn_epoch.py', 'torch', {
    graph: await entriesOf(neighbourhoodsOf(problem.graph).symmetric),
    features: await entriesOf(featureMatrix(problem.features, 'rows')),
    labels: problem.known,
    start: ours.start,
    decay: GCN.decay,
    rounds: ROUNDS,
  });
  assertAgreement([...ours.value, ...ours.gradient[0].bias], [peer.value, ...peer.gradient]);

  using program = await compileEpoch(problem, GCN);
  const milliseconds = await millisecondsPerStep(program, 20);
  const ratio = peer.milliseconds / milliseconds;
  console.log(
    `  ${milliseconds.toFixed(1)} ms, PyTorch ${peer.version} ${peer.milliseconds.toFixed(1)} ms, ${ratio.toFixed(1)} times as fast (at least ${REQUIRED_RATIO})`,
  );
  console.log(`  ${await showProfile(program, 300)}`);
  return ratio >= REQUIRED_RATIO;
}

/** Copies of the problem's nodes, joined by random edges at its own density. */
function grown({ graph, features, classes, known }: ClassProblem, copies: number): ClassProblem {
  const [size, entries, random] = [graph.size * copies, features.value.length, new HostRandom(0, 'edges')];
  const ends = (): Uint32Array =>
    new Uint32Array(copies * edgeCount(graph)).map(() => random.uniform(0, size));
  return {
    graph: buildGraph(size, { source: ends(), target: ends() }).graph,
    features: {
      ...features,
      rowStart: new Uint32Array(size + 1).map(
        (_, i) => Math.floor(i / graph.size) * entries + features.rowStart[i % graph.size],
      ),
      column: new Uint32Array(copies * entries).map((_, i) => features.column[i % entries]),
      value: new Float64Array(copies * entries).map((_, i) => features.value[i % entries]),
    },
    classes,
    known: new Int32Array(size).map((_, i) => known[i % graph.size]),
  };
}

export async function gcnEpoch(): Promise<boolean> {
  const { data, split } = await labelledGraph('cora');
  const cora = nodeClassification.problem(data, nodeClassification.split(data, { split, seed: 0 }));
  console.log('A GCN epoch on Cora, with sparse features, float32');
  let isMet = await beatsPyTorch(cora);
  console.log(`${MORE_EDGES} times the edges and nodes (at most ${MOST_GROWTH} times the cost)`);
  for (const network of [GCN, GAT]) {
    using small = await compileEpoch(grown(cora, 1), network);
    using large = await compileEpoch(grown(cora, MORE_EDGES), network);
    const [short, long] = await inTurns([() => small.run(MORE_EDGES), () => large.run(1)], 2);
    const [time, memory] = [(MORE_EDGES * long) / short, large.plan.bytes / small.plan.bytes];
    console.log(
      `  ${network.kind}: ${time.toFixed(1)} times the time, ${memory.toFixed(1)} times the memory`,
    );
    isMet &&= Math.max(time, memory) <= MOST_GROWTH;
  }
  return isMet;
}
