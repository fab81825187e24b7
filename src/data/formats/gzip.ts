import type { SourceFile } from '../source-file';
import type { Part } from '../table/sheet';
import { inflate } from './inflate';
import type { Unpacking } from './open';

export function packedIn(archive: string, part: Part): Part {
  return {
    ...part,
    open: async (...given) => {
      const content = await part.open(...given);
      return { ...content, format: `${content.format}, in ${archive}` };
    },
  };
}

export async function readGzip(
  source: SourceFile,
  unpacking: Unpacking,
  open: (member: SourceFile) => Promise<Part[]>,
): Promise<Part[]> {
  const bytes = await inflate(source.name, source.bytes, 'gzip', unpacking);
  return (await open({ ...source, bytes })).map((part) => packedIn('gzip', part));
}
