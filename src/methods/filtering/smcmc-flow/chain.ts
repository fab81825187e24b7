// The Markov chain of one row. Each iteration makes a joint draw, then refines the past and the present.
import { inPlanes } from '../../../blocks/state-space/report';
import type { CompiledModel, Row } from '../../../blocks/state-space/row';
import { IMPOSSIBLE } from '../../../blocks/weights';
import {
  concat,
  less,
  log,
  mapTree,
  leavesOf,
  reshape,
  scan,
  slice,
  split,
  stack,
  sub,
  uniform,
  where,
  zeros,
  type Tensor,
} from '../../../engine';
import type { SmcmcFlowSettings } from '.';
import { geometryOf } from './geometry';
import { hamiltonianMove } from './hamiltonian';
import { uniformIndex, type Candidate, type Target } from './target';

export type Proposals = Candidate & { logW: Tensor };

export type Moves = Pick<
  SmcmcFlowSettings,
  'jointMove' | 'pastMove' | 'presentMove' | 'leapfrogSteps' | 'leapfrogSize'
>;

/**
 * Starts at the first proposal, and makes one iteration for each of the others.
 * `accepted` is [iterations, 3]. `visits` holds, in the model's planes, the state after the joint draw and then the leapfrog's path.
 */
export function runChain(
  key: Tensor,
  compiled: CompiledModel,
  row: Row,
  target: Target,
  proposals: Proposals,
  moves: Moves,
): Candidate & { accepted: Tensor; visits: Tensor } {
  const count = proposals.u.size;
  const accepts = (acceptKey: Tensor, logRatio: Tensor): Tensor =>
    less(log(uniform(acceptKey, [1])), logRatio);
  const sound = (logW: Tensor): Tensor => where(less(IMPOSSIBLE, logW), logW, IMPOSSIBLE);
  const never = zeros([1]);

  const { outputs } = scan(
    ({ state, chainKey }, proposal) => {
      const [nextKey, jointKey, pastKey, pastAcceptKey, presentKey] = split(chainKey, 5);
      const offered = leavesOf(proposal);
      const tookJoint = moves.jointMove ? accepts(jointKey, sub(proposal.logW, sound(state.logW))) : never;
      const current = mapTree(state, (value, i) => where(tookJoint, offered[i], value));

      const u = uniformIndex(pastKey, 1, target.moved.shape[0]);
      const tookPast = moves.pastMove
        ? accepts(pastAcceptKey, sub(target.logProcess({ ...current, u }), target.logProcess(current)))
        : never;
      current.u = where(tookPast, u, current.u);

      const present = moves.presentMove
        ? hamiltonianMove(
            presentKey,
            geometryOf(compiled, row, target, current),
            current.x,
            moves.leapfrogSteps,
            moves.leapfrogSize,
          )
        : undefined;
      const visited = concat([
        current.x,
        ...(present ? [reshape(present.path, present.path.shape.toSpliced(1, 1))] : []),
      ]);
      current.x = present?.x ?? current.x;
      // The next joint draw compares with the state as it now stands, under the flow of its new past.
      if (moves.jointMove && (moves.pastMove || moves.presentMove)) current.logW = target.logWOf(current);

      const accepted = concat([tookJoint, tookPast, present ? stack([present.isAccepted]) : never]);
      return {
        carry: { state: current, chainKey: nextKey },
        output: {
          u: current.u,
          m: current.m,
          n: current.n,
          x: current.x,
          accepted,
          visits: inPlanes(compiled.model, visited),
        },
      };
    },
    { state: mapTree(proposals, (values) => slice(values, 0, 1)), chainKey: key },
    mapTree(proposals, (values) =>
      reshape(slice(values, 1, count), [count - 1, 1, ...values.shape.slice(1)]),
    ),
  );
  const { accepted, visits, ...states } = outputs;
  return { ...mapTree(states, (values) => reshape(values, values.shape.toSpliced(1, 1))), accepted, visits };
}
