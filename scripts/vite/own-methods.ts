import { delimiter, join, resolve } from 'node:path';
import { normalizePath, type Plugin } from 'vite';

const SOURCE = join(import.meta.dirname, '../../src');
const ENTRIES: Record<string, string | undefined> = {
  credence: join(SOURCE, 'ui/library.ts'),
  'credence/engine': join(SOURCE, 'library/engine.ts'),
  'virtual:own-methods': '\0own-methods',
};

/** Builds the modules that CREDENCE_PLUGINS names into the page, on the page's own copy of the library. */
export function ownMethods(): Plugin {
  const paths = (process.env.CREDENCE_PLUGINS ?? '').split(delimiter).filter(Boolean);
  const imports = paths.map((path) => `import ${JSON.stringify(normalizePath(resolve(path)))};`);
  return {
    name: 'own-methods',
    enforce: 'pre',
    resolveId: (id) => (Object.hasOwn(ENTRIES, id) ? normalizePath(ENTRIES[id] ?? '') : undefined),
    load: (id) => (id === ENTRIES['virtual:own-methods'] ? imports.join('\n') : undefined),
  };
}
