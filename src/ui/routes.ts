// What the part of the address after # opens.
import { InputError } from '../data/errors';
import { checkNames } from '../notebook/check';
import { NOTEBOOK_VERSION, type Notebook } from '../notebook/document';
import { unpackFiles } from '../notebook/files';
import type { Opened } from './cells/NotebookView';
import { nodeDemos } from './gallery/node-demos';
import { loadFiles, loadNotebook } from './storage/library';

export type Route =
  { opened: Opened; demo?: string } | { doc: string } | { device: true } | { error: string };

/** `?backend=webgpu` or `?backend=wasm` decides for every run that says auto. */
export function withRequestedBackend(notebook: Notebook): Notebook {
  const backend = new URLSearchParams(location.search).get('backend');
  if (backend !== 'webgpu' && backend !== 'wasm') return notebook;
  return {
    ...notebook,
    cells: notebook.cells.map((cell) =>
      'backend' in cell && cell.backend === 'auto' ? { ...cell, backend } : cell,
    ),
  };
}

async function open(hash: string): Promise<Route> {
  const [, kind, value] = /^#?([a-z]*)=?(.*)$/s.exec(hash) ?? [];
  if (kind === 'doc') return { doc: value };
  if (kind === 'device') return { device: true };
  if (kind === 'new')
    return {
      opened: { notebook: { version: NOTEBOOK_VERSION, title: 'Untitled', cells: [] }, files: new Map() },
    };
  if (kind === 'notebook') {
    const stored = await loadNotebook(value);
    return {
      opened: { notebook: checkNames(stored.notebook), files: await loadFiles(stored.notebook), stored },
    };
  }
  if (kind === 'n') {
    const { notebookFromLink } = await import('../notebook/link');
    const { notebook, files } = await unpackFiles(checkNames(notebookFromLink(hash)));
    const held = await loadFiles(notebook).catch(() => []);
    return { opened: { notebook: withRequestedBackend(notebook), files: new Map([...held, ...files]) } };
  }
  const demos = kind === 'demo' ? (await import('./gallery/demos')).demos : nodeDemos;
  const demo = demos.find(({ id }) => id === value) ?? demos[0];
  return {
    opened: { notebook: withRequestedBackend(demo.notebook), files: new Map(), runsAtOnce: true },
    demo: demo.id,
  };
}

export function routeOf(hash: string): Promise<Route> {
  return open(hash).catch((error: unknown) => ({
    error: error instanceof InputError ? error.message : `This address could not be opened: ${String(error)}`,
  }));
}
