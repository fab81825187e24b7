// Two tables of samples by features, with any graphs over their features and any links known between them.
import { InputError, quote } from '../errors';
import type { Pairs } from '../graph';
import { openSheet, type Inputs } from '../inputs';
import { assertAtMost } from '../limits';
import { readEdges } from '../network/edges';
import { graphOver } from '../network/graph-over';
import { indexOf } from '../network/node-table';
import { readPairList } from '../network/pair-list';
import { readView, type View } from './view';

const MOST_FEATURE_PAIRS = 2_000_000;

export interface TwoViews {
  views: [View, View];
  /** The samples that both views have: `source` counts in the first, and `target` in the second. */
  shared: Pairs;
  /** Known links, from a feature of the first view to one of the second. They are only ever used to score. */
  links?: Pairs;
  /** Pairs of features of the first view that should have no partner in common. */
  rivals?: Pairs;
  warnings: string[];
}

/** By name where both views have names, and otherwise in order. */
function sharedSamples([first, second]: readonly View[]): Pairs {
  if (!first.sampleNames || !second.sampleNames) {
    const rows = new Uint32Array(first.sampleCount === second.sampleCount ? first.sampleCount : 0).map(
      (_, i) => i,
    );
    return { source: rows, target: rows };
  }
  const index = indexOf(second.sampleNames);
  const partners = first.sampleNames.map((name) => index.find(name));
  return {
    source: Uint32Array.from([...partners.keys()].filter((row) => partners[row] !== undefined)),
    target: Uint32Array.from(partners.filter((row) => row !== undefined)),
  };
}

/** A graph that names only the other view's features belongs to that view. */
async function attachGraphs(inputs: Inputs, views: readonly View[]): Promise<void> {
  const indices = views.map(({ features }) => indexOf(features));
  for (const [side, role] of ['edges1', 'edges2'].entries()) {
    if (!Object.hasOwn(inputs.files, role)) continue;
    const sheet = await openSheet(inputs, role);
    const edges = await readEdges(sheet, {
      has: (name) => indices.some((index) => index.find(name) !== undefined),
      sample: views[side].features,
    });
    const { names } = edges;
    const fits = indices.map((index) =>
      typeof names === 'number'
        ? names === index.ids.length
        : names.some((name) => index.find(name) !== undefined),
    );
    const view = views[!fits[side] && fits[1 - side] ? 1 - side : side];
    if (view.graph)
      throw new InputError(`${sheet.name}: it joins the features of ${view.name}, which has a graph already`);
    if (view !== views[side]) sheet.log.notes.push(`It joins the features of ${view.name}.`);
    view.graph = graphOver({ file: view.name, names: view.features, noun: 'feature' }, edges, sheet).graph;
  }
}

/** Each pair once. Its ends may stand either way round. */
async function readFeaturePairs(
  inputs: Inputs,
  role: string,
  views: readonly View[],
): Promise<Pairs | undefined> {
  if (!Object.hasOwn(inputs.files, role)) return undefined;
  const indices = views.map(({ features }) => indexOf(features));
  const { names, codes, placeAt } = readPairList(await openSheet(inputs, role), (name) =>
    indices.some((index) => index.find(name) !== undefined),
  );
  const width = views[1].features.length;
  const places = codes.source.map((code, row) => {
    const ends = [names[code], names[codes.target[row]]];
    for (const order of [ends, ends.toReversed()]) {
      const [i, j] = order.map((name, side) => indices[side].find(name));
      if (i !== undefined && j !== undefined) return i * width + j;
    }
    const stranger = ends.findIndex((name) => indices.every((index) => index.find(name) === undefined));
    const side = stranger >= 0 ? stranger : Number(indices[0].find(ends[0]) !== undefined);
    throw new InputError(
      `${placeAt(row, side)}: ${quote(ends[side])} is not a feature of ${views[side].name}`,
    );
  });
  const distinct = Uint32Array.from(new Set(places));
  return { source: distinct.map((place) => place / width), target: distinct.map((place) => place % width) };
}

export async function readTwoViews(inputs: Inputs): Promise<TwoViews> {
  const first = readView(await openSheet(inputs, 'view1'));
  const second = readView(await openSheet(inputs, 'view2'));
  const views: TwoViews['views'] = [first, second];
  const both = `${first.name} and ${second.name}`;
  assertAtMost(both, first.features.length * second.features.length, MOST_FEATURE_PAIRS, 'pairs of features');
  await attachGraphs(inputs, views);
  const shared = sharedSamples(views);
  const count = shared.source.length;
  const warnings =
    count > 0 && count < Math.max(first.sampleCount, second.sampleCount)
      ? [
          `${both} have ${first.sampleCount} and ${second.sampleCount} samples, and share ${count}. Methods that need pairs use only those.`,
        ]
      : [];
  return {
    views,
    shared,
    links: await readFeaturePairs(inputs, 'links', views),
    rivals: await readFeaturePairs(inputs, 'rivals', [first, first]),
    warnings,
  };
}
