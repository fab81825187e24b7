import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'vite';

const PREFIX = 'virtual:vega-datasets/';

export const packagePath = (path: string): string => join(import.meta.dirname, '../../node_modules', path);

export function packageFile(path: string): string {
  return readFileSync(packagePath(path), 'utf8');
}

/** Bundles a table as text. The package does not export its data folder. */
export function vegaDatasets(): Plugin {
  return {
    name: 'vega-datasets',
    resolveId: (id) => (id.startsWith(PREFIX) ? `\0${id}.js` : undefined),
    load(id) {
      if (!id.startsWith(`\0${PREFIX}`)) return undefined;
      return `export default ${JSON.stringify(packageFile(`vega-datasets/data/${id.slice(PREFIX.length + 1, -'.js'.length)}`))};`;
    },
  };
}
