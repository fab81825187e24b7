// Runs a TypeScript script with the project's Vite plugins, which its shaders and kernels need.
import { createServer } from 'vite';

const [script] = process.argv.splice(2, 1);
const server = await createServer({
  server: { middlewareMode: true, ws: false, watch: null },
  optimizeDeps: { noDiscovery: true },
  logLevel: 'silent',
});
try {
  await server.ssrLoadModule(script);
} catch (error) {
  console.error(error.name === 'InputError' ? error.message : error);
  process.exitCode = 1;
}
await server.close();
process.exit();
