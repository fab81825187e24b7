import { useEffect, useMemo, useRef, useState, type ReactNode } from 'react';
import type { Notebook } from '../../notebook/document';
import { carryingFiles, namedFiles, withoutPaths, type FileContents } from '../../notebook/files';
import { linkTo } from '../../notebook/link';
import { download } from '../download';

/** Longer links are cut by many mail and chat programs. */
const LONGEST_LINK_WITH_DATA = 32_000;
/** Data beyond this could not deflate to such a link, so it is not tried. */
const MOST_BYTES_TRIED = 1_000_000;

export default function ShareDialog({
  notebook,
  files,
  onClose,
}: {
  notebook: Notebook;
  files: FileContents;
  onClose: () => void;
}): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const [isAgreed, setIsAgreed] = useState(false);
  const [copied, setCopied] = useState<string>();
  const page = location.origin + location.pathname;
  const named = namedFiles(notebook);
  const carrying = useMemo(() => {
    const bytes = namedFiles(notebook).reduce(
      (total, { sha256 }) => total + (files.get(sha256)?.length ?? Infinity),
      0,
    );
    const link = bytes <= MOST_BYTES_TRIED ? linkTo(carryingFiles(notebook, files), page) : undefined;
    return link && link.length <= LONGEST_LINK_WITH_DATA ? link : undefined;
  }, [notebook, files, page]);
  const link = (isAgreed && carrying) || linkTo(withoutPaths(notebook), page);

  useEffect(() => dialog.current?.showModal(), []);
  // Where the clipboard is refused, the link can still be copied from its box.
  useEffect(
    () =>
      void navigator.clipboard?.writeText(link).then(
        () => setCopied(link),
        () => {},
      ),
    [link],
  );

  const save = (): void =>
    download(
      'notebook.json',
      new Blob([JSON.stringify(carryingFiles(notebook, files), undefined, 2)], { type: 'application/json' }),
    );
  const embed = `<iframe src="${link.replace('#', '?embed#')}" width="100%" height="760" title="Credence"></iframe>`;
  return (
    <dialog ref={dialog} aria-label="Share" onClose={onClose}>
      <h2>Share</h2>
      <input readOnly aria-label="Link" value={link} onFocus={(event) => event.target.select()} />
      <p aria-live="polite">
        {copied === link ? 'The link is copied. ' : 'Copy this link. '}
        It holds the whole notebook
        {named.length === 0
          ? '.'
          : isAgreed
            ? ', and your data.'
            : ', but not your data: it asks for the files by name and hash.'}
      </p>
      {named.length > 0 &&
        (carrying ? (
          <p>
            <input
              id="agree"
              type="checkbox"
              checked={isAgreed}
              onChange={(event) => setIsAgreed(event.target.checked)}
            />{' '}
            <label htmlFor="agree">Put my data in the link. Anyone who has the link can read it.</label>
          </p>
        ) : (
          <p>Your data does not fit in a link. The notebook file carries it.</p>
        ))}
      <details>
        <summary>Embed it in a web page</summary>
        <input readOnly aria-label="Embed code" value={embed} onFocus={(event) => event.target.select()} />
      </details>
      <div className="buttons">
        <button onClick={save}>Save a notebook file{named.length > 0 && ' with the data'}</button>
        <button className="primary" onClick={() => dialog.current?.close()}>
          Done
        </button>
      </div>
    </dialog>
  );
}
