import { useEffect, useRef, useState } from 'react';
import type { Notebook } from '../../notebook/document';
import type { FileContents } from '../../notebook/files';
import { newId, saveNotebook, type StoredNotebook } from './library';

export const SAVED_EVENT = 'credence-saved';

/**
 * Saves every change, one after another. A demo or a link becomes the user's own notebook, with an address
 * of its own, when `isWanted` first turns true.
 */
export function useAutosave(
  notebook: Notebook,
  files: FileContents,
  isWanted: boolean,
  stored?: StoredNotebook,
): { id?: string; notice?: string } {
  const [status, setStatus] = useState<{ id?: string; notice?: string }>({ id: stored?.id });
  const queue = useRef(Promise.resolve(stored));
  const isOpen = useRef(true);
  useEffect(() => () => void (isOpen.current = false), []);

  useEffect(() => {
    if (!isWanted) return;
    const save = async (last: StoredNotebook | undefined): Promise<StoredNotebook | undefined> => {
      try {
        const saved = await saveNotebook(last?.id ?? newId(), last?.revision ?? 0, notebook, files);
        if (saved.id !== last?.id && isOpen.current) history.pushState(null, '', `#notebook=${saved.id}`);
        const isCopy = last !== undefined && saved.id !== last.id;
        setStatus({
          id: saved.id,
          notice: isCopy
            ? 'Another tab changed this notebook, so yours goes on as a copy. Both are under My notebooks.'
            : undefined,
        });
        dispatchEvent(new Event(SAVED_EVENT));
        return saved;
      } catch {
        setStatus({
          id: last?.id,
          notice:
            'This browser’s storage is full or switched off, so changes are not being saved. Use Share to keep a file.',
        });
        return last;
      }
    };
    queue.current = queue.current.then(save);
  }, [notebook, files, isWanted]);
  return status;
}
