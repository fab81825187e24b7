// Where a compiled step spends its time, by sampling.
import { Session, type Profiler } from 'node:inspector';
import { rollups, sum } from 'd3';
import { workOf, type Fusion, type Plan } from '../src/engine/plan/plan';

interface Profiled {
  plan: Plan;
  run: (times: number) => Promise<void>;
}

async function samplesOf(work: () => Promise<void>): Promise<Profiler.ProfileNode[]> {
  const session = new Session();
  session.connect();
  session.post('Profiler.enable');
  session.post('Profiler.setSamplingInterval', { interval: 200 });
  session.post('Profiler.start');
  await work();
  const { profile } = await new Promise<Profiler.StopReturnType>((resolve, reject) =>
    session.post('Profiler.stop', (error, result) => (error ? reject(error) : resolve(result))),
  );
  session.disconnect();
  return profile.nodes;
}

/** The share of the time of each kernel, and of the fused loops under the names that `nameOf` gives, largest first. */
export async function profile(
  program: Profiled,
  steps: number,
  nameOf: (fusion: Fusion, index: number) => string = () => 'fused loops',
): Promise<[name: string, share: number][]> {
  const nodes = await samplesOf(() => program.run(steps));
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const childrenOf = (node: Profiler.ProfileNode): Profiler.ProfileNode[] =>
    (node.children ?? []).flatMap((id) => byId.get(id) ?? []);
  const hitsUnder = (node: Profiler.ProfileNode): number =>
    (node.hitCount ?? 0) + sum(childrenOf(node), hitsUnder);
  const fusions = workOf(program.plan.steps).flatMap((step) => (step.kind === 'fusion' ? [step.fusion] : []));
  const visit = (node: Profiler.ProfileNode, isInPlan: boolean): [string, number][] => {
    const name = node.callFrame.functionName.replace('$', '');
    const fusion = /^fusion(\d+)$/.exec(name)?.[1];
    if (fusion) return [[nameOf(fusions[Number(fusion)], Number(fusion)), hitsUnder(node)]];
    if (name !== 'turn' && isInPlan) return [[name, hitsUnder(node)]];
    const below = childrenOf(node).flatMap((child) => visit(child, name === 'turn'));
    return name === 'turn' ? [['calls', node.hitCount ?? 0], ...below] : below;
  };
  const hits = visit(nodes[0], false);
  const total = sum(hits, ([, count]) => count);
  return rollups(
    hits,
    (alike) => sum(alike, ([, count]) => count) / total,
    ([name]) => name,
  ).toSorted(([, a], [, b]) => b - a);
}

/** The largest shares, on one line. */
export async function showProfile(program: Profiled, steps: number): Promise<string> {
  const shares = (await profile(program, steps)).filter(([, share]) => share >= 0.03);
  return `profile: ${shares.map(([name, share]) => `${name} ${Math.round(100 * share)}%`).join(', ')}`;
}
