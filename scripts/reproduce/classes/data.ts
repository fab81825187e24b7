// The labelled graphs of the reproductions.
import { csvFile } from '../../../src/data/catalog/entry';
import { edgesOf } from '../../../src/data/graph';
import type { SourceFile } from '../../../src/data/source-file';
import { HostRandom } from '../../../src/engine';
import type { Method } from '../../../src/methods/method';
import type { LoadedData } from '../../../src/notebook/load-data';
import { nodeClassification } from '../../../src/tasks/node-classification';
import { accuracy } from '../../../src/tasks/node-classification/scores';
import type { Labels, NodeClassification } from '../../../src/tasks/node-classification/types';
import { catalogData } from '../catalog-data';
import { atLeast, fitAndScore, readFiles, type Experiment } from '../experiment';

const USER_LABELS = 400;

export function labelledGraph(id: string): Promise<LoadedData<NodeClassification>> {
  return catalogData(nodeClassification, id);
}

/** Two tables with text ids, a column for each word and a few random labels, and the classes that they leave empty. */
export async function coraAsFiles(
  seed: number,
): Promise<{ files: Record<string, SourceFile>; truth: Labels }> {
  const { graph, features, labels, classes } = (await labelledGraph('cora')).data;
  const given = new Set(new HostRandom(seed, 'labels').shuffled([...labels.keys()]).slice(0, USER_LABELS));
  const rows = [...labels].map((label, node) => {
    const words = features.names.map(() => 0);
    for (const word of features.column.subarray(features.rowStart[node], features.rowStart[node + 1]))
      words[word] = 1;
    return [`paper-${node}`, given.has(node) ? classes[label] : '', ...words];
  });
  const { source, target } = edgesOf(graph);
  const ends = Array.from(source, (node, edge) => [`paper-${node}`, `paper-${target[edge]}`]);
  return {
    files: {
      edges: csvFile('edges.csv', ['source', 'target'], ends),
      nodes: csvFile('nodes.csv', ['id', 'subject', ...features.names.map((_, j) => `word_${j}`)], rows),
    },
    truth: labels.map((label, node) => (given.has(node) ? -1 : label)),
  };
}

/** With nothing chosen but the method, so a fifth of the labels are held out, as for any user. */
export function coraAsUser(method: Method<NodeClassification>): Experiment {
  return {
    protocol: `Cora as a user’s two CSV files with ${USER_LABELS} random labels; quick`,
    seeds: 3,
    targets: { accuracy: atLeast(0.8) },
    async run(seed) {
      const { files, truth } = await coraAsFiles(seed);
      const data = await readFiles(nodeClassification, files, seed);
      const { labels } = await fitAndScore(
        method,
        { data, split: { share: 0.2 } },
        { preset: 'quick', seed },
      );
      return { accuracy: accuracy(labels, truth) };
    },
  };
}
