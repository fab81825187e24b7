// Which of the user's files goes where.
import { InputError } from '../../data/errors';
import { edgeListScore, looksLikeSeries } from '../../data/guess-role';
import { assertReadableSize, type SourceFile } from '../../data/source-file';

export type Kind = 'network' | 'series';
export type Role = 'edges' | 'nodes' | 'series' | 'model';
export type Places = { kind: Kind } & Partial<Record<Role, SourceFile>>;

export async function readDropped(file: File): Promise<SourceFile> {
  assertReadableSize(file.name, file.size);
  const buffer = await file.arrayBuffer().catch(() => {
    throw new InputError(`${file.name}: this cannot be read as a file`);
  });
  return { name: file.name, bytes: new Uint8Array(buffer) };
}

/** Two tables are a network. A JSON file is a model. One table takes the place that it looks like. */
export async function withAdded(places: Places, files: File[]): Promise<Places> {
  if (files.length > 2) throw new InputError(`Give one or two files, not ${files.length}.`);
  const all = await Promise.all(files.map(readDropped));
  const model = all.find(({ name }) => /\.json$/i.test(name));
  const [first, second] = all.filter((file) => file !== model);
  if (model) return { ...places, kind: 'series', model, series: first ?? places.series };
  if (second) {
    const [edges, nodes] = edgeListScore(first) >= edgeListScore(second) ? [first, second] : [second, first];
    return { ...places, kind: 'network', edges, nodes };
  }
  if (places.kind === 'series' || looksLikeSeries(first)) return { ...places, kind: 'series', series: first };
  return { ...places, [edgeListScore(first) > 0 ? 'edges' : 'nodes']: first };
}

/** A model is JSON too, but has no cells. */
export async function isNotebookFile(file: File): Promise<boolean> {
  return (
    /\.json$/i.test(file.name) &&
    /"cells"\s*:/.test(
      await file
        .slice(0, 1 << 16)
        .text()
        .catch(() => ''),
    )
  );
}
