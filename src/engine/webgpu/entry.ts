// How a module's entry point learns of a dispatch's launches: the code that reads them, and the words that it reads.
import launchTable from '../../../shaders/common/launch-table.wgsl?raw';
import prelude from '../../../shaders/common/prelude.wgsl?raw';
import type { Region } from '../plan/plan';
import type { Dispatch } from './merge';
import { hasBarriers, hasFixedPlaces, type Module } from './modules';
import type { Tuning } from './tuning';

const LANES = { direct: 64, looped: 4 };
/** Looped threads still make this many workgroups, to keep several cores busy. */
const FEWEST_GROUPS = 8;
/** A software adapter steps through every kernel of a module for each lane, which only a long loop repays. */
const LOOP = { shortestShared: 32, longest: 256 };
const WORDS_PER_LAUNCH = 5;

const fieldLists = new Map<string, string[]>();

/** The names in a kernel's `Params`, in order. */
function fieldsOf(shader: string): string[] {
  const fields =
    fieldLists.get(shader) ??
    /struct Params \{([^}]*)\}/.exec(shader.replaceAll(/\/\/.*/g, ''))?.[1].match(/\w+(?=:)/g);
  if (!fields) throw new Error('A kernel has no Params struct');
  fieldLists.set(shader, fields);
  return fields;
}

/** Where each kernel's place starts, in vectors of four words, and where the last ends. */
function placesIn(module: Module): number[] {
  const places = [0];
  for (const [k, shader] of module.entries())
    places.push(places[k] + 1 + Math.ceil(fieldsOf(shader).length / 4));
  return places;
}

/** How many of a launch's threads one workgroup serves. */
function spanOf(module: Module, threads: number, tuning: Tuning): number {
  if (hasBarriers(module)) return 1;
  if (tuning.threads === 'direct') return LANES.direct;
  const even = Math.ceil(threads / (LANES.looped * FEWEST_GROUPS));
  return LANES.looped * Math.min(LOOP.longest, Math.max(even, module.length > 1 ? LOOP.shortestShared : 1));
}

function callOf(module: Module, k: number, tuning: Tuning, word: (field: number) => string): string {
  const parameters = `let p = Params${k}(${fieldsOf(module[k])
    .map((_, i) => word(i))
    .join(', ')});`;
  if (hasBarriers(module)) return `${parameters} runGroup(first, lane, p);`;
  if (tuning.threads === 'direct') return `${parameters} run${k}(first + lane, p);`;
  return `${parameters} for (var i = first + lane; i < end; i += LANES) { run${k}(i, p); }`;
}

function tableEntry(module: Module, tuning: Tuning): string {
  const cases = module.map(
    (_, k) =>
      `${k === 0 ? 'default' : `case ${k}u`}: { ${callOf(module, k, tuning, (i) => `launches[at + ${i}u]`)} }`,
  );
  return `${launchTable}
fn runKernel(kernel: u32, at: u32, first: u32, end: u32, lane: u32) {
  if (${hasBarriers(module) ? 'first' : 'first + lane'} >= end) { return; }
  switch (kernel) {\n${cases.join('\n')}\n}
}`;
}

/** A place holds a launch's first workgroup, its threads and the threads that one workgroup serves; then its parameters. */
function fixedEntry(module: Module, tuning: Tuning): string {
  const places = placesIn(module);
  const parts = module.map(
    (_, k) => `if (group >= places[${places[k]}].x) {
  let place = places[${places[k]}];
  let first = (group - place.x) * place.z;
  let end = min(first + place.z, place.y);
  ${callOf(module, k, tuning, (i) => `places[${places[k] + 1 + (i >> 2)}].${'xyzw'[i & 3]}`)}
}`,
  );
  return `@group(0) @binding(2) var<uniform> places: array<vec4u, ${places[module.length]}>;
fn serve(group: u32, lane: u32) {\n${parts.join('\n')}\n}`;
}

export function sourceOf(module: Module, tuning: Tuning): string {
  return [
    `const LANES = ${LANES[hasBarriers(module) ? 'direct' : tuning.threads]}u;`,
    prelude,
    ...module.map((shader, k) => shader.replaceAll(/\bParams\b|\brun(?=\()/g, `$&${k}`)),
    (hasFixedPlaces(module, tuning) ? fixedEntry : tableEntry)(module, tuning),
  ].join('\n');
}

/** What the entry point reads for one dispatch, and how many workgroups that takes. */
export function wordsFor(
  { module, launches }: Dispatch,
  tuning: Tuning,
  addressOf: (region: Region) => number,
): { words: Uint32Array; groups: number } {
  let groups = 0;
  const described = launches.map(({ shader, threads, args }) => {
    const span = spanOf(module, threads, tuning);
    const header = [groups, threads, span, module.indexOf(shader)];
    groups += Math.ceil(threads / span);
    const parameters = fieldsOf(shader).map((name) => {
      if (!(name in args)) throw new Error(`A shader's parameter ${name} was not given`);
      const arg = args[name];
      return typeof arg === 'number' ? arg : addressOf(arg) / 4;
    });
    return { header, parameters };
  });
  if (hasFixedPlaces(module, tuning)) {
    const places = placesIn(module);
    const words = new Uint32Array(4 * places[module.length]);
    for (const { header, parameters } of described)
      words.set([...header, ...parameters], 4 * places[header[3]]);
    return { words, groups };
  }
  let end = 1 + WORDS_PER_LAUNCH * launches.length;
  const headers = described.flatMap(({ header, parameters }) => {
    end += parameters.length;
    return [...header, end - parameters.length];
  });
  return {
    words: Uint32Array.from([
      launches.length,
      ...headers,
      ...described.flatMap(({ parameters }) => parameters),
    ]),
    groups,
  };
}
