// The rules on what may import what. See docs/architecture.md.
import { existsSync } from 'node:fs';
import { posix } from 'node:path';

/** Each layer may import those with a lower number. `data` and `engine` import nothing. */
const RANKS: Record<string, number> = {
  data: 0,
  engine: 0,
  kernels: 1,
  blocks: 2,
  tasks: 2,
  methods: 3,
  notebook: 4,
  library: 5,
  index: 6,
  ui: 7,
  cli: 7,
};

const PAGE_PACKAGES = /^(react|comlink|katex|@observablehq|d3$)/;
const PAGE_GLOBALS = /(?<![\w./'-])(document|window|navigator|location|localStorage)\.[a-z]/;
const NODE_GLOBALS = /(?<![\w.])(Buffer\.|process\.(env|argv|std|exit|cwd|platform|version))/;

const layerOf = (file: string): string => file.split('/')[1].replace(/\.ts$/, '');

/** A method's folder, as family/method. */
function methodOf(path: string): string | undefined {
  const folder = /^src\/methods\/([^/]+\/[^/]+)\//.exec(path)?.[1];
  // A file beside the methods is shared by their family.
  return existsSync(`src/methods/${folder}.ts`) ? undefined : folder;
}

function importFault(file: string, specifier: string): string | undefined {
  const layer = layerOf(file);
  if (specifier.startsWith('node:')) return layer === 'cli' ? undefined : 'only cli may use Node';
  if (!specifier.startsWith('.'))
    return layer !== 'ui' && PAGE_PACKAGES.test(specifier) ? 'only ui may use this package' : undefined;
  const path = posix.join(posix.dirname(file), specifier);
  const [root, other] = path.split('/');
  if (root !== 'src')
    return root === 'shaders' || root === 'package.json' ? undefined : 'it is outside the source';
  if (other !== layer) return RANKS[other] < RANKS[layer] ? undefined : `${layer} may not import ${other}`;
  const [from, to] = [methodOf(file), methodOf(`${path}/`)];
  return from && to && from !== to ? 'a method may not import another' : undefined;
}

/** The rules that a source file breaks. `file` starts with src/. */
export function layerFaults(file: string, source: string): string[] {
  const layer = layerOf(file);
  if (!(layer in RANKS)) return [`${file}: ${layer} is not a layer`];
  const code = source.replaceAll(/\/\*[^]*?\*\/|(?<!:)\/\/.*/g, '');
  const faults = [...code.matchAll(/(?:from |import |import\()'([^']+)'/g)].flatMap(([, specifier]) => {
    const fault = importFault(file, specifier);
    return fault ? [`${file} imports ${specifier}: ${fault}`] : [];
  });
  if (layer !== 'ui' && PAGE_GLOBALS.test(code)) faults.push(`${file}: only ui may touch the DOM`);
  if (layer !== 'cli' && NODE_GLOBALS.test(code)) faults.push(`${file}: only cli may use Node`);
  return faults;
}
