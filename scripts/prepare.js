// npm runs this on many occasions. A build is needed only to pack, and when another project installs a fresh clone.
import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';

const { npm_command: command, INIT_CWD: caller = '.' } = process.env;
const isForAnother = realpathSync(caller) !== realpathSync('.') && !existsSync('build');
if (['pack', 'publish'].includes(command) || isForAnother) {
  // The output of `npm pack` is the name of its file alone.
  process.exitCode = spawnSync('npm run build', { stdio: ['ignore', 2, 2], shell: true }).status ?? 1;
}
