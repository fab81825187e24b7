// Which labels the denoiser learns from, which validate it, and which its chains are conditioned on.
import { componentsOf } from '../../../data/graph';
import { HostRandom } from '../../../engine';
import { labelledNodes, membersOf, onlyOn } from '../../../tasks/node-classification/labels';
import { withValidation } from '../../../tasks/node-classification/split';
import type { ClassProblem, Labels } from '../../../tasks/node-classification/types';

const GRAPHS_PER_VALIDATION_GRAPH = 5;

export interface Roles {
  training: Labels;
  validation: Labels;
  /** The validation labels came out of the known ones, and a last stage learns from them too. */
  isDrawn: boolean;
  /** Of some known labels, those that a chain is conditioned on. */
  given: (known: Labels) => Labels;
}

/** The components with an edge and a label on every node. */
export function labelledComponents({ graph, known }: ClassProblem): number[][] {
  const { component, count } = componentsOf(graph);
  return membersOf(component, count).filter(
    (nodes) => nodes.length > 1 && nodes.every((node) => known[node] >= 0),
  );
}

/** The training graphs say nothing more about the others, so only labels outside them condition a chain. */
function inductiveRoles(problem: ClassProblem, seed: number): Roles {
  const { known, validation } = problem;
  const graphs = new HostRandom(seed, 'validation').shuffled(labelledComponents(problem));
  const hasOwn = validation !== undefined && labelledNodes(validation).length > 0;
  const spared = hasOwn ? 0 : Math.floor(graphs.length / GRAPHS_PER_VALIDATION_GRAPH);
  const training = onlyOn(known, graphs.slice(spared).flat());
  const drawn = spared > 0 ? onlyOn(known, graphs.slice(0, spared).flat()) : training;
  return {
    training,
    validation: hasOwn ? validation : drawn,
    isDrawn: false,
    given: (labels) => labels.map((label, node) => (training[node] < 0 ? label : -1)),
  };
}

export function rolesOf(problem: ClassProblem, inductive: boolean, seed: number): Roles {
  return inductive
    ? inductiveRoles(problem, seed)
    : { ...withValidation(problem, seed), given: (known) => known };
}
