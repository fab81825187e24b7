import { sha256, type SourceFile } from '../../data/source-file';
import { NOTEBOOK_VERSION, parseNotebook, type Notebook } from '../../notebook/document';
import type { FileContents } from '../worker/host';

export interface OwnData {
  id: string;
  notebook: Notebook;
  files: FileContents;
}

/** The notebook that the page makes for the user's files. */
export async function notebookFor(edges: SourceFile, nodes: SourceFile): Promise<OwnData> {
  const [edgeHash, nodeHash] = await Promise.all([edges, nodes].map((file) => sha256(file.bytes)));
  const files = {
    edges: { name: edges.name, sha256: edgeHash },
    nodes: { name: nodes.name, sha256: nodeHash },
  };
  const notebook = parseNotebook({
    version: NOTEBOOK_VERSION,
    title: `Your data: ${nodes.name}`,
    cells: [
      {
        type: 'text',
        id: 'lead',
        markdown:
          'Every empty value is predicted. A share of the known ones is hidden too, to show how far to trust that.',
      },
      { type: 'data', id: 'data', source: { kind: 'files', files } },
      {
        type: 'run',
        id: 'run',
        data: 'data',
        method: 'graph-dgmrf',
        baselines: ['label-propagation', 'igmrf'],
      },
    ],
  });
  return {
    id: edgeHash + nodeHash,
    notebook,
    files: new Map([
      [edgeHash, edges.bytes],
      [nodeHash, nodes.bytes],
    ]),
  };
}
