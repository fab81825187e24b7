#!/usr/bin/env node
import { existsSync } from 'node:fs';

const command = new URL('../build/cli.js', import.meta.url);
if (existsSync(command)) {
  await import(command.href);
} else {
  console.error('credence: run "npm run build" first');
  process.exitCode = 1;
}
