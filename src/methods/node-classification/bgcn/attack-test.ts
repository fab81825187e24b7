// The attack as a phase of a run, and on a node that the user picks.
import { counted } from '../../../data/errors';
import { HostRandom } from '../../../engine';
import { likeliest, overlaid } from '../../../tasks/node-classification/labels';
import { withValidation } from '../../../tasks/node-classification/split';
import type { ClassModel, ClassProblem } from '../../../tasks/node-classification/types';
import type { Picture } from '../../../tasks/pictures';
import { mapYields, resultOf } from '../../map-yields';
import { carry } from '../../memory';
import type { FitContext, Progress } from '../../method';
import { chooseTargets, marginPicture, marginsAt, poisoned, type Outcome, type Rivals } from './attack';
import type { BgcnSettings } from '.';

export type Retrain = (problem: ClassProblem) => AsyncGenerator<Progress<ClassModel>, Rivals, void>;

/**
 * A method never sees the held-out labels, so the targets are validation nodes.
 * If those were drawn from the known labels, the test's networks do without them.
 */
export async function* attackTest(
  given: ClassProblem,
  fitted: Rivals,
  retrain: Retrain,
  { attackTargets, attackRepeats }: BgcnSettings,
  { seed, warn, memory }: FitContext,
): AsyncGenerator<Progress<ClassModel>, Outcome[], void> {
  const { training, validation, isDrawn } = withValidation(given, seed);
  const problem = { ...given, known: training };
  async function* quietly(changed: ClassProblem, phase: string): ReturnType<Retrain> {
    const { probabilities, plain } = yield* mapYields(retrain(changed), ({ step, steps }) => ({
      phase,
      step,
      steps,
    }));
    return { probabilities, plain };
  }
  // A checkpoint holds the trainings that have ended.
  const done = carry({ memory }, { clean: isDrawn ? undefined : fitted, attacks: [] as Outcome['after'] });
  const clean = (done.clean ??= yield* quietly(problem, 'Training without the labels of the targets'));

  const random = new HostRandom(seed, 'attack');
  const targets = chooseTargets(clean, validation, attackTargets, random);
  if (targets.length < attackTargets)
    warn(
      `The attack test has ${counted(targets.length, 'target')}, not ${attackTargets}: no more validation nodes are classified correctly by both networks.`,
    );
  const labels = overlaid(overlaid(likeliest(clean.plain, given.classes.length), training), validation);
  const outcomes: Outcome[] = [];
  for (const [i, node] of targets.entries()) {
    const after = [];
    for (let repeat = 0; repeat < attackRepeats; repeat++) {
      const graph = poisoned(given.graph, labels, node, random);
      const phase = `Attacking node ${i + 1} of ${targets.length}`;
      after.push(
        (done.attacks[i * attackRepeats + repeat] ??= marginsAt(
          yield* quietly({ ...problem, graph }, phase),
          labels,
          node,
        )),
      );
    }
    outcomes.push({ before: marginsAt(clean, labels, node), after });
  }
  return outcomes;
}

export function attackPicture(outcomes: readonly Outcome[]): Picture {
  const caption = `Each faint line is one of ${counted(outcomes.length, 'node')} whose edges were rewired before training. Below 0 it is given the wrong class.`;
  return { ...marginPicture('Margins under attack', caption, outcomes), isMain: true };
}

/** An attack costs a whole training, so each node's is kept. Where a node has no label, its predicted class stands in. */
export function attackOnClick(
  problem: ClassProblem,
  clean: Rivals,
  retrain: Retrain,
  seed: number,
): ClassModel['examine'] {
  const labels = overlaid(likeliest(clean.probabilities, problem.classes.length), problem.known);
  const outcomes = new Map<number, Outcome>();
  const attack = async (node: number): Promise<Outcome> => {
    const graph = poisoned(problem.graph, labels, node, new HostRandom(seed, `attack ${node}`));
    const attacked = await resultOf(retrain({ ...problem, graph }));
    return { before: marginsAt(clean, labels, node), after: [marginsAt(attacked, labels, node)] };
  };
  return async (_, nodes, ids) => {
    const node = nodes[nodes.length - 1];
    const outcome = outcomes.get(node) ?? (await attack(node));
    outcomes.set(node, outcome);
    const caption = `Over half of its edges were moved to other classes, and both networks trained again. The margin is the lead of ${problem.classes[labels[node]]} over the next class.`;
    return [marginPicture(`An attack on ${ids[node]}`, caption, [outcome])];
  };
}
