import { createReadStream, existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';

const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.wasm': 'application/wasm',
};

/** Serves the built page as a plain static host does: under a sub-path, and with no special headers. */
export async function serveUnderSubPath() {
  const requested = [];
  const server = createServer((request, response) => {
    requested.push(request.url);
    const name = /^\/lab\/credence\/([^?]*)/.exec(request.url)?.[1];
    const file = join('dist', name || 'index.html');
    if (name === undefined || !existsSync(file)) return void response.writeHead(404).end();
    const headers = { 'content-type': TYPES[extname(file)] ?? 'application/octet-stream' };
    createReadStream(file).pipe(response.writeHead(200, headers));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    address: `http://127.0.0.1:${server.address().port}/lab/credence/`,
    requested,
    close: () => {
      server.closeAllConnections();
      server.close();
    },
  };
}
