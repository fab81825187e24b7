import { useState, type ReactNode } from 'react';
import { InputError } from '../../data/errors';
import { sha256 } from '../../data/source-file';
import type { AnyFile } from '../../notebook/document';
import type { FileContents } from '../../notebook/files';
import { FileButton } from '../controls/FileButton';
import { readDropped } from '../own-data/dropped';
import { ErrorLine } from '../views/messages';

interface MissingFilesProps {
  named: readonly AnyFile[];
  files: FileContents;
  onFile: (hash: string, bytes: Uint8Array) => void;
}

/** Asks for the files that a cell names and this browser does not hold. */
export function MissingFiles({ named, files, onFile }: MissingFilesProps): ReactNode {
  const [error, setError] = useState<string>();
  const missing = named.filter((file) => 'sha256' in file).filter((file) => !files.has(file.sha256));
  const take = async (file: File, wanted: string): Promise<void> => {
    const { bytes } = await readDropped(file);
    const hash = await sha256(bytes);
    if (hash !== wanted)
      throw new InputError(
        `${file.name}: this is not the file that the notebook was made with; its sha256 starts ${hash.slice(0, 12)}`,
      );
    onFile(hash, bytes);
    setError(undefined);
  };
  return (
    <>
      {missing.map(({ name, sha256: hash }) => (
        <p key={hash + name} className="buttons notice">
          This notebook needs a file that it does not carry (sha256 {hash.slice(0, 12)}…).
          <FileButton
            label={`Add ${name}`}
            onPick={(file) => void take(file, hash).catch((fault: Error) => setError(fault.message))}
          />
        </p>
      ))}
      {error && missing.length > 0 && <ErrorLine>{error}</ErrorLine>}
    </>
  );
}
