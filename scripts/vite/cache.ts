import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const CACHE = join(import.meta.dirname, '../../node_modules/.cache/credence-build');

/** Text that is slow to make, kept until `inputs` change or the packages are installed again. */
export async function cached(inputs: string, make: () => Promise<string>): Promise<string> {
  const file = join(CACHE, createHash('sha256').update(inputs).digest('hex'));
  if (!existsSync(file)) {
    const text = await make();
    mkdirSync(CACHE, { recursive: true });
    // Another build may read it at any moment.
    writeFileSync(`${file}.${process.pid}`, text);
    renameSync(`${file}.${process.pid}`, file);
  }
  return readFileSync(file, 'utf8');
}
