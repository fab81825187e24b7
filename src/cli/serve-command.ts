import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { InputError } from '../data/errors';
import { wholeNumberOf } from './arguments';
import { ISOLATION } from './isolation';

const USUAL_PORT = 4173;
const LOOPBACK = '127.0.0.1';
/** The command is built into build/, and the page into dist/. */
const PAGE = join(import.meta.dirname, '../dist');

/** Serves the built page to this machine alone, until it is stopped. */
export async function serveCommand(options: { port?: string }): Promise<void> {
  const port = wholeNumberOf('--port', options.port, 0, 65535) ?? USUAL_PORT;
  if (!existsSync(join(PAGE, 'index.html')))
    throw new InputError('The page is not built; run "npm run build"');
  const { default: sirv } = await import('sirv');
  const files = sirv(PAGE, { etag: true });
  const server = createServer((request, response) => {
    for (const [name, value] of Object.entries(ISOLATION)) response.setHeader(name, value);
    files(request, response);
  });
  await once(server.listen(port, LOOPBACK), 'listening').catch(({ code }: NodeJS.ErrnoException) => {
    const cause = code === 'EADDRINUSE' ? 'is in use' : `cannot be used (${code})`;
    throw new InputError(`Port ${port} ${cause}; name another with --port`);
  });
  process.stdout.write(
    `Open http://${LOOPBACK}:${(server.address() as AddressInfo).port}/ in a browser. Ctrl-C stops the server.\n`,
  );
  await once(server, 'close');
}
