import { existsSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe'];
const SOFTWARE_DRIVER = 'vk_swiftshader_icd.json';

/** The browser that CREDENCE_CHROMIUM names, else the first on PATH. */
export function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = COMMANDS.flatMap((command) => folders.map((folder) => join(folder, command)));
  return [process.env.CREDENCE_CHROMIUM ?? '', ...onPath].find((path) => existsSync(path));
}

/** The Vulkan driver that Chromium ships, which runs WebGPU on the CPU. */
export function findSoftwareDriver(): string | undefined {
  const browser = findChromium();
  if (!browser) return undefined;
  // Distributions put a launcher in bin/ and the browser's own files in lib/.
  const folder = dirname(realpathSync(browser));
  const folders = [
    folder,
    ...COMMANDS.flatMap((name) => ['lib', 'lib64'].map((lib) => join(folder, '..', lib, name))),
  ];
  return folders.map((candidate) => join(candidate, SOFTWARE_DRIVER)).find((path) => existsSync(path));
}
