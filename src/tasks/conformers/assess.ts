import type { OutputTable } from '../../data/csv';
import { counted, quoteList } from '../../data/errors';
import { writeSdf } from '../../data/formats/write-sdf';
import { withoutShape, type Molecule, type Shaped } from '../../data/molecules/molecule';
import { graphKey } from '../../data/molecules/parts';
import { hasStatedStereo, rightHanded } from '../../data/molecules/stereo';
import { matchingsOf } from '../../data/molecules/superpose';
import { groupedBy, trainedElements, withUnseenElements, type MoleculeSplit } from '../molecules/split';
import type { Picture } from '../pictures';
import { rocAuc } from '../ranking';
import type { Effort } from '../task';
import { moleculesOnShow } from '.';
import { evenSteps, lookAt } from './look';
import { ensembleScores, isDiverged, pairedBondLengths, type Ensemble } from './scores';
import type { ConformerData, ConformerModel, ConformerResult } from './types';

const SAMPLES_PER_REFERENCE = 2;
/** A query whose sample diverges is drawn again, so many times in all. */
const MOST_ROUNDS = 5;
/** A few molecules are noised several times, since an AUC from a handful of masks is mostly luck. */
const FEWEST_MASKS = 40;

interface Drawn {
  /** For each molecule, those that did not diverge. */
  samples: Float64Array[][];
  draws: number;
  diverged: number;
}

async function draw(
  model: ConformerModel,
  molecules: readonly Molecule[],
  counts: readonly number[],
  rounds: number,
): Promise<Drawn> {
  const drawn: Drawn = { samples: molecules.map(() => []), draws: 0, diverged: 0 };
  for (let round = 0; round < rounds; round++) {
    const owners = counts.flatMap((count, i) =>
      Array.from({ length: count - drawn.samples[i].length }, () => i),
    );
    if (owners.length === 0) break;
    const chains = await model.sample(
      owners.map((i) => withoutShape(molecules[i])),
      { moments: 1, round },
    );
    chains.forEach(([{ positions }], at) => {
      const molecule = molecules[owners[at]];
      if (isDiverged(molecule, positions)) drawn.diverged++;
      else drawn.samples[owners[at]].push(rightHanded(molecule, positions));
    });
    drawn.draws += owners.length;
  }
  return drawn;
}

/** The records of each molecule. The key brings likely ones together, and a matching decides. */
function referencesAmong(shapes: readonly Shaped[]): Shaped[][] {
  return groupedBy([...shapes.keys()], (place) => graphKey(shapes[place])).flatMap((places) => {
    const groups: Shaped[][] = [];
    for (const shape of places.map((place) => shapes[place])) {
      const same = groups.find(([first]) => matchingsOf(first, shape).length > 0);
      if (same) same.push(shape);
      else groups.push([shape]);
    }
    return groups;
  });
}

/** How well the selected atoms of the held-out molecules are told from the others, along the forward process. */
async function maskScores(
  model: ConformerModel,
  shapes: readonly Shaped[],
): Promise<Pick<ConformerResult, 'metrics' | 'pictures'>> {
  const steps = evenSteps(model.levels, 10);
  const repeated = Array.from({ length: Math.ceil(FEWEST_MASKS / shapes.length) }, () => shapes).flat();
  const noised = await model.noise?.(
    steps.flatMap((t) => repeated.map((molecule, i) => ({ molecule, t, draw: i }))),
  );
  const aucs = steps.map((step) => {
    const [selected, others] = [1, 0].map((side) =>
      (noised ?? []).flatMap((one) =>
        one.t === step ? Array.from(one.predicted).filter((_, atom) => one.selected[atom] === side) : [],
      ),
    );
    return rocAuc(selected, others);
  });
  if (!aucs.every(Number.isFinite)) return { metrics: {}, pictures: [] };
  const picture: Picture = {
    title: 'Finding the fragment',
    xLabel: 'Step t',
    yLabel: 'Mask AUC',
    caption: 'On held-out molecules. Guessing scores 0.5, and early steps add too little noise to show.',
    frames: [{ layers: [{ x: steps, y: aucs, tone: 'own' }] }],
  };
  return { metrics: { maskAuc: aucs[steps.findIndex((t) => 2 * t >= model.levels)] }, pictures: [picture] };
}

function outputsOf(
  molecules: readonly Molecule[],
  { samples }: Drawn,
): Pick<ConformerResult, 'predictions' | 'files'> {
  const entries = molecules.flatMap((molecule, i) =>
    samples[i].map((positions, sample) => ({
      molecule: { ...molecule, positions },
      fields: { sample: sample + 1 },
    })),
  );
  const predictions: OutputTable = {
    header: ['id', 'sample', 'atom', 'element', 'x', 'y', 'z'],
    rows: entries.flatMap(({ molecule: { name, atoms, positions }, fields }) =>
      atoms.map(({ symbol }, atom) => [
        name,
        fields.sample,
        atom + 1,
        symbol,
        ...positions.subarray(3 * atom, 3 * atom + 3),
      ]),
    ),
  };
  return { predictions, files: { 'conformers.sdf': writeSdf(entries) } };
}

function warningsAbout(molecules: readonly Molecule[], { samples }: Drawn): string[] {
  const about = (
    test: (molecule: Molecule, own: Float64Array[]) => boolean,
    say: (names: string) => string,
  ): string[] => {
    const names = molecules.filter((molecule, i) => test(molecule, samples[i])).map(({ name }) => name);
    return names.length > 0 ? [say(quoteList(names))] : [];
  };
  return [
    ...about(
      (_, own) => own.length === 0,
      (names) =>
        `Every sample diverged for ${names}, so no shape is written. Train for more steps, or on more molecules like these.`,
    ),
    ...about(
      (molecule, own) => own.some((positions) => !hasStatedStereo(molecule, positions)),
      (names) =>
        `The network does not see stereochemistry, and some shapes of ${names} are another stereoisomer than the one stated.`,
    ),
  ];
}

/** The shapes that are written are the queries', or without queries the held-out molecules'. */
export async function assess(
  data: ConformerData,
  split: MoleculeSplit,
  model: ConformerModel,
  effort: Effort,
): Promise<ConformerResult> {
  const look = await lookAt(moleculesOnShow(data, split)[0], model);
  const heldOut = split.heldOut.map((place) => data.molecules[place]);
  // A saved model has no other use for molecules that are not scored.
  const isAskedAll = data.elements !== undefined && data.queries.length + heldOut.length === 0;
  const asked = isAskedAll ? data.molecules.map(withoutShape) : data.queries;
  const isFull = effort === 'full';
  const references = isFull ? referencesAmong(heldOut) : [];
  const tested = references.map(([first]) => first);
  const scored = await draw(
    model,
    tested,
    references.map(({ length }) => SAMPLES_PER_REFERENCE * length),
    1,
  );
  const ensembles = references.map((own, i): Ensemble => ({ references: own, samples: scored.samples[i] }));

  const unseen = withUnseenElements(trainedElements(data, split), asked);
  const skipped = new Set(unseen.places);
  const queries = asked.filter((_, place) => isFull && !skipped.has(place));
  const answered = await draw(
    model,
    queries,
    queries.map(() => model.samples),
    MOST_ROUNDS,
  );
  const [written, shapes] = asked.length > 0 ? [queries, answered] : [tested, scored];
  const [diverged, draws] = [scored.diverged + answered.diverged, scored.draws + answered.draws];
  const masks = tested.length > 0 ? await maskScores(model, tested) : { metrics: {}, pictures: [] };
  return {
    ...outputsOf(written, shapes),
    look,
    metrics: isFull ? { ...ensembleScores(ensembles), ...masks.metrics, diverged, draws } : {},
    pictures: masks.pictures,
    bondLengths: pairedBondLengths(ensembles),
    protocol:
      tested.length > 0
        ? `${counted(tested.length, 'held-out molecule')}, ${SAMPLES_PER_REFERENCE} samples for each known shape; distances in ångström`
        : undefined,
    warnings: [
      ...(unseen.places.length > 0
        ? [
            `No training molecule has the element ${unseen.symbols}, so no shape is sampled for ${unseen.names}.`,
          ]
        : []),
      ...(diverged > 0
        ? [`${diverged} of ${counted(draws, 'sample')} diverged, and none of those is written or scored.`]
        : []),
      ...warningsAbout(written, shapes),
      ...(asked.length + heldOut.length === 0
        ? ['There are no queries and nothing is held out, so no shape is written.']
        : []),
    ],
  };
}
