import { useEffect, useState, type ReactNode } from 'react';
import { deleteNotebook, listNotebooks, type StoredNotebook } from './library';
import { SAVED_EVENT } from './use-autosave';

export function MyNotebooks(): ReactNode {
  const [notebooks, setNotebooks] = useState<StoredNotebook[]>([]);
  useEffect(() => {
    const refresh = (): void => void listNotebooks().then(setNotebooks, () => {});
    refresh();
    for (const type of [SAVED_EVENT, 'focus']) addEventListener(type, refresh);
    return () => [SAVED_EVENT, 'focus'].forEach((type) => removeEventListener(type, refresh));
  }, []);
  const remove = async ({ id, notebook }: StoredNotebook): Promise<void> => {
    if (!confirm(`Delete “${notebook.title}” and its files from this browser?`)) return;
    await deleteNotebook(id);
    dispatchEvent(new Event(SAVED_EVENT));
  };
  return (
    <section id="mine" className="band">
      <h2>My notebooks</h2>
      <p className="muted">
        Whatever you change is kept in this browser. <a href="#new">Start an empty notebook</a>.
      </p>
      <ul className="saved" aria-label="My notebooks">
        {notebooks.map((stored) => (
          <li key={stored.id}>
            <a href={`#notebook=${stored.id}`}>{stored.notebook.title || 'Untitled'}</a>
            <small>{new Date(stored.updated).toLocaleString()}</small>
            <button
              className="quiet"
              aria-label={`Delete ${stored.notebook.title}`}
              onClick={() => void remove(stored)}
            >
              Delete
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}
