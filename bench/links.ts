import { openRun } from '../scripts/reproduce/experiment';
import { buildGraph } from '../src/data/graph';
import { featuresOf } from '../src/data/network/features';
import { HostRandom } from '../src/engine';
import { sigVae } from '../src/methods/link-prediction/sig-vae';
import type { Settings } from '../src/methods/method';
import type { LoadedData } from '../src/notebook/load-data';
import type { LinkPrediction } from '../src/tasks/link-prediction/types';
import { Run } from '../src/notebook/run';
import { cpuMilliseconds } from './timing';

const [NODES, EDGES_PER_NODE, COMMUNITY, SHARE_WITHIN] = [50_000, 5, 50, 0.9];
const MOST_GIGABYTES = 2;
/** For ten times the nodes and edges, and so a hundred times the pairs. The larger graph no longer fits the caches. */
const MOST_GROWTH = 20;
/** Later epochs take the same time and memory. */
const EPOCHS = { epochs: 20 };
const LEAST_AUC = 0.7;

/** Without features. Most edges lie within a community. */
function communities(size: number, edges: number): LoadedData<LinkPrediction> {
  const random = new HostRandom(0, 'communities');
  const below = (count: number): number => Math.floor(random.uniform(0, count));
  const source = Uint32Array.from({ length: edges }, (_, edge) => edge % size);
  const target = source.map((node) =>
    random.uniform() < SHARE_WITHIN ? node - (node % COMMUNITY) + below(COMMUNITY) : below(size),
  );
  const data = {
    graph: buildGraph(size, { source, target }).graph,
    ids: Array.from({ length: size }, (_, node) => String(node)),
    features: featuresOf(size, []),
    coordinates: [],
    strangers: 0,
    warnings: [],
  };
  return { data, split: { share: 0.1 } };
}

function open(data: LoadedData<LinkPrediction>, settings: Settings = {}): Promise<Run<LinkPrediction>> {
  return openRun(sigVae, data, { preset: 'quick', settings, seed: 0 });
}

const secondsUsed = (): number => cpuMilliseconds() / 1000;

/** Over epochs 2 to 10, in which nothing is compiled or validated. */
async function secondsPerEpoch(size: number, edges: number): Promise<number> {
  using run = await open(communities(size, edges), { firstEpochs: 0 });
  const training = run.train();
  await training.next();
  const started = secondsUsed();
  await training.next();
  const seconds = secondsUsed() - started;
  await training.return(undefined as never);
  return seconds / 9;
}

/** Memory is the whole process's, sampled at every report. */
async function bothStagesFit(): Promise<boolean> {
  const started = secondsUsed();
  let bytes = 0;
  const sample = (): number => (bytes = Math.max(bytes, process.memoryUsage.rss()));
  const peakBefore = process.resourceUsage().maxRSS;
  using run = await open(communities(NODES, NODES * EDGES_PER_NODE), EPOCHS);
  await run.trainToEnd(sample);
  const { metrics } = await run.assess('full');
  const peak = process.resourceUsage().maxRSS;
  // The system's own peak misses nothing, but it may be that of an earlier benchmark.
  const gigabytes = (peak > peakBefore ? peak * 1024 : sample()) / 1e9;
  console.log(
    `  quick, with its second stage cut to ${EPOCHS.epochs} epochs, and scored: ${(secondsUsed() - started).toFixed(0)} s, ${gigabytes.toFixed(2)} GB at its peak (under ${MOST_GIGABYTES}), AUC ${metrics.auc.toFixed(3)} (at least ${LEAST_AUC})`,
  );
  return gigabytes < MOST_GIGABYTES && metrics.auc >= LEAST_AUC;
}

/** Returns whether sig-vae met its targets. */
export async function linkScaling(): Promise<boolean> {
  console.log(`sig-vae on ${NODES} nodes without features, with ${EDGES_PER_NODE} edges drawn for each`);
  const fits = await bothStagesFit();
  const small = await secondsPerEpoch(NODES / 10, (NODES / 10) * EDGES_PER_NODE);
  const large = await secondsPerEpoch(NODES, NODES * EDGES_PER_NODE);
  const dense = await secondsPerEpoch(NODES / 10, NODES * EDGES_PER_NODE);
  console.log(
    `  an epoch, against a graph with a tenth of the nodes and edges and a hundredth of the pairs: ${(large / small).toFixed(1)} times the time (at most ${MOST_GROWTH})`,
  );
  console.log(
    `  that smaller graph with ten times the edges drawn, and the same pairs: ${(dense / small).toFixed(1)} times the time`,
  );
  return fits && large / small <= MOST_GROWTH;
}
