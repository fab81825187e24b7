import { findByHash } from '../../src/cli/catalog-files';
import { InputError } from '../../src/data/errors';

/** A file that has no address to download it from. */
export async function localFile(name: string, file: { bytes: number; sha256: string }): Promise<Uint8Array> {
  const bytes = await findByHash(process.env.CREDENCE_DATA_DIR, file);
  if (!bytes) throw new InputError(`CREDENCE_DATA_DIR holds no file with sha256 ${file.sha256} (${name})`);
  return bytes;
}
