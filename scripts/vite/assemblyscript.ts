import type { MemoryStream } from 'assemblyscript/asc';
import type { Transform } from 'assemblyscript/transform';
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Plugin } from 'vite';
import { nameSection } from '../../src/engine/wasm/encoding.ts';
import { cached } from './cache.ts';

const ROOT = join(import.meta.dirname, '../..');
const PRELUDE = join(ROOT, 'src/engine/wasm/prelude.as.ts');
const FLAGS = [
  '-O3',
  '--noAssert',
  '--enable',
  'simd',
  '--runtime',
  'stub',
  '--importMemory',
  '--noExportMemory',
  '--use',
  'abort=',
];

/** Spreads constants through inlined code first. Else the optimiser merges the copies of a loop that they specialise. */
const FIRST_PASSES = ['precompute-propagate', 'vacuum'];

async function runCompiler(name: string, source: string): Promise<string> {
  const { default: asc } = await import('assemblyscript/asc');
  const outputs = new Map<string, string | Uint8Array>();
  const { error, stderr } = await asc.main([name, '--outFile', 'binary', '--textFile', 'text', ...FLAGS], {
    readFile: (path) => (path === name ? source : null),
    writeFile: (path, contents) => void outputs.set(path, contents),
    listFiles: () => [],
    transforms: [{ afterCompile: (module) => module.runPasses(FIRST_PASSES) } as Transform],
  });
  if (error) throw new Error(`${name} does not compile:\n${(stderr as MemoryStream).toString()}`);
  // Kernels share one memory with the tensors, which static data would overwrite.
  if (String(outputs.get('text')).includes('(data ')) throw new Error(`${name} keeps static data`);
  const binary = Buffer.from(outputs.get('binary') ?? '');
  return Buffer.concat([binary, Buffer.from(namesOf(binary))]).toString('base64');
}

/** Lets a profile name each kernel. To JavaScript, the name of an exported function is its index. */
function namesOf(binary: Buffer<ArrayBuffer>): number[] {
  const env = { memory: new WebAssembly.Memory({ initial: 0 }) };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(binary), { env });
  const names = new Map(
    Object.entries(exports).map(([name, kernel]) => [Number((kernel as () => void).name), name]),
  );
  return nameSection([...names].toSorted(([a], [b]) => a - b));
}

/** A file with those that it imports written out before it, each once and no longer exported. */
function flatten(file: string, seen = new Set<string>()): string {
  return readFileSync(file, 'utf8').replaceAll(/^import [^;]* from '(.*)';/gm, (_, path: string) => {
    const imported = join(dirname(file), `${path}.ts`);
    if (seen.has(imported)) return '';
    seen.add(imported);
    return flatten(imported, seen).replaceAll(/^export /gm, '');
  });
}

function compile(file: string, real: 'f32' | 'f64'): Promise<string> {
  // The helpers are not exported from the module, so that each is inlined where it is used.
  const helpers = readFileSync(PRELUDE, 'utf8').replaceAll('export function', '@inline function');
  // TypeScript's tools refuse a decorator on a function, so kernels write it as a comment.
  const source = `type Real = ${real};\n${helpers}\n${flatten(file).replaceAll('// @inline', '@inline')}`;
  return cached(source + [...FLAGS, ...FIRST_PASSES].join(), () => runCompiler(basename(file), source));
}

/** Makes `import twin from './kernel.as?wasm'` give that file's WebAssembly in both precisions. */
export function assemblyScript(): Plugin {
  return {
    name: 'assemblyscript',
    enforce: 'pre',
    async load(id) {
      if (!id.endsWith('.as.ts?wasm')) return undefined;
      const file = id.slice(0, -'?wasm'.length);
      const modules = { float32: await compile(file, 'f32'), float64: await compile(file, 'f64') };
      return `export default ${JSON.stringify(modules)};`;
    },
  };
}
