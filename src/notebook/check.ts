import { catalogEntry } from '../data/catalog';
import { InputError } from '../data/errors';
import { methodById } from '../methods/registry';
import { resolveSettings } from '../methods/settings';
import type { Notebook } from './document';

/** Refuses a notebook that names a method, a setting or a data set which does not exist, before anything runs. */
export function checkNames(notebook: Notebook): Notebook {
  for (const cell of notebook.cells) {
    if (cell.type === 'data' && cell.source.kind === 'catalog') catalogEntry(cell.source.id);
    if (cell.type !== 'run' && cell.type !== 'compare') continue;
    const entries = cell.type === 'run' ? [cell] : cell.entries;
    for (const { method, preset, settings } of entries) resolveSettings(methodById(method), preset, settings);
    const ids = [...entries.map(({ method }) => method), ...(cell.type === 'run' ? cell.baselines : [])];
    if (new Set(ids.map((id) => methodById(id).task)).size > 1)
      throw new InputError(`${ids.join(', ')} are not methods of one task, so they cannot be compared`);
  }
  return notebook;
}
