// Writes the library's types to build/types: only the files that its entries reach, with imports that Node can follow.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const [ALL, KEPT] = ['build/all-types', 'build/types'];
const ENTRIES = ['cli/library', 'ui/library', 'library/engine'];
const LIBRARIES = '/// <reference lib="esnext.disposable" />\n';

execSync(`tsc --noEmit false --noCheck --declaration --emitDeclarationOnly --rootDir . --outDir ${ALL}`, {
  stdio: 'inherit',
});

const reached = new Set(ENTRIES);
for (const name of reached) {
  const declared = readFileSync(join(ALL, 'src', `${name}.d.ts`), 'utf8');
  const text = declared.replaceAll(/(from |import\()(['"])(\.[^'"]*)\2/g, (_, start, mark, path) => {
    const file = existsSync(`${join(ALL, 'src', dirname(name), path)}.d.ts`) ? path : `${path}/index`;
    reached.add(join(dirname(name), file));
    return `${start}${mark}${file}.js${mark}`;
  });
  mkdirSync(dirname(join(KEPT, name)), { recursive: true });
  writeFileSync(join(KEPT, `${name}.d.ts`), (ENTRIES.includes(name) ? LIBRARIES : '') + text);
}
rmSync(ALL, { recursive: true });
