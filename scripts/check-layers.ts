import { readdirSync, readFileSync } from 'node:fs';
import { layerFaults } from './layers';

const files = readdirSync('src', { recursive: true, encoding: 'utf8' })
  .map((name) => `src/${name.replaceAll('\\', '/')}`)
  .filter((file) => /(?<!\.test|\.d)\.tsx?$/.test(file));
const faults = files.flatMap((file) => layerFaults(file, readFileSync(file, 'utf8')));
console.log(faults.join('\n') || `The imports of ${files.length} files keep to the layers.`);
if (faults.length > 0) process.exitCode = 1;
