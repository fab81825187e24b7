// Every method on a few rows of its task's files, for a few steps.
import { BRIEF } from '../bench/scale/cases';
import { chains, communities, placedWaves, spring, tank, views, waves } from '../bench/scale/files';
import { csvFile } from '../src/data/catalog/entry';
import { sha256, textFile } from '../src/data/source-file';
import { methodById } from '../src/methods/registry';
import { parseNotebook, runCells } from '../src/notebook/document';
import { loadRun } from '../src/notebook/load-run';
import { Run } from '../src/notebook/run';
import { randomValues } from './numeric';

/** A ring with chords, whose values follow a wave and a feature. Every fifth is asked for. */
export function ring(size = 40) {
  const nodes = Array.from({ length: size }, (_, i) => i);
  const height = randomValues(size, 3);
  const edges = nodes.flatMap((i) => [1, 3].map((hop) => [`n${i}`, `n${(i + hop) % size}`]));
  const rows = nodes.map((i) => [
    `n${i}`,
    100 * height[i],
    i % 5 ? 50 + 9 * Math.sin(i / 3) + height[i] : '',
  ]);
  const files = {
    edges: csvFile('edges.csv', ['source', 'target'], edges),
    nodes: csvFile('nodes.csv', ['id', 'height', 'rain'], rows),
  };
  return { files, target: ['rain'] };
}

export const textOf = ({ bytes }) => new TextDecoder().decode(bytes);

/** The same data, with the text of one file changed. */
export function edited(data, role, change) {
  const file = data.files[role];
  return { ...data, files: { ...data.files, [role]: textFile(file.name, change(textOf(file))) } };
}

/** The spring, with a stiffness to learn. */
function looseSpring() {
  return edited(spring(30), 'model', (text) => {
    const model = JSON.parse(text);
    const transition = { ...model.transition, speed: '0.95*speed - k*place' };
    return JSON.stringify({ ...model, parameters: { k: { start: 0.2, learn: true } }, transition });
  });
}

export const TINY = {
  'node-regression': ring,
  'node-classification': () => communities(100, true),
  'link-prediction': () => communities(60, false),
  relations: () => views(20, [8, 10]),
  filtering: looseSpring,
  dynamics: () => tank(80),
  'space-time': () => placedWaves(24, 6),
  'network-forecast': () => waves(120, 6, 3),
  conformers: () => chains(8, false),
  'molecule-property': () => chains(20, true),
};

const SMALL_NETWORK = { width: 8, batch: 4 };

/** Where the brief settings of the benchmarks are too long for a test, or have too few reports to stop between. */
const BRIEFER = {
  'graph-dgmrf': { steps: 130, posteriorSamples: 10 },
  subgdiff: { ...SMALL_NETWORK, steps: 25 },
  geodiff: { ...SMALL_NETWORK, steps: 25 },
  'subgdiff-property': { ...SMALL_NETWORK, pretraining: 15, steps: 25 },
};

export const briefly = (id) => ({ ...BRIEF[id], ...BRIEFER[id] });

export const tinyData = (id) => TINY[methodById(id).task.id]();

/** Opens a run on files, as the command does. `trained` is a saved model's bytes; `host` adds to the host. */
export async function openOn(id, { files, target = [], controls = [] }, { trained, host, ...choices } = {}) {
  const contents = new Map();
  const referenceTo = async ({ name, bytes, reading }) => {
    const hash = await sha256(bytes);
    contents.set(hash, bytes);
    return { name, sha256: hash, reading };
  };
  const references = {};
  for (const [role, file] of Object.entries(files)) references[role] = await referenceTo(file);
  const model = trained && (await referenceTo({ name: 'model.credence', bytes: trained }));
  const notebook = parseNotebook({
    version: 1,
    cells: [
      { type: 'data', id: 'd', source: { kind: 'files', files: references }, target, controls },
      { type: 'run', id: 'r', data: 'd', method: id, backend: 'wasm', trained: model, ...choices },
    ],
  });
  const [cell] = runCells(notebook);
  const place = { readFile: async (file) => contents.get(file.sha256), openGpu: async () => 'none', ...host };
  return Run.open(cell, methodById(id), await loadRun(notebook.cells[0], cell, place), place);
}

/** Trains to the end, and gives all that a user gets. `onReport` is given the run. */
export async function finish(opening, onReport) {
  using run = await opening;
  const { steps, values } = await run.trainToEnd((progress) => onReport?.(progress, run));
  const { predictions, metrics, tables, files, warnings } = await run.assess('full');
  const answer = { header: predictions.header, rows: [...predictions.rows], metrics, tables, files };
  return { answer, values, steps, warnings: [...run.warnings, ...warnings], model: await run.save() };
}
