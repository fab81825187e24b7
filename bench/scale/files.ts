// Files of any size for each task, as a user would give them.
import { csvFile, type CatalogData } from '../../src/data/catalog/entry';
import { factorViews } from '../../src/data/catalog/simulate-views';
import { textFile } from '../../src/data/source-file';
import { range } from '../../src/data/vectors';
import { HostRandom } from '../../src/engine';

export type Files = Omit<CatalogData, 'split'>;

const SHARE_MISSING = 0.02;
const ROWS_ASKED = 12;
const ROWS_IN_RUN = 30;
const GRAPH = { edgesPerNode: 3, community: 50, shareWithin: 0.9, classes: 5, words: 200, wordsPerNode: 8 };

const below = (random: HostRandom, count: number): number => Math.floor(random.uniform(0, count));
const reading = (random: HostRandom, value: number): string =>
  random.uniform() < SHARE_MISSING ? '' : (value + 0.2 * random.normal()).toFixed(4);

/** A damped spring, whose position is read. Every filter can take it. */
export function spring(rows: number): Files {
  const random = new HostRandom(0, 'spring');
  const model = {
    states: ['place', 'speed'],
    transition: { place: 'place + 0.1*speed', speed: '0.95*speed - 0.1*place' },
    observation: { y: 'place' },
    processSd: { place: 0.1, speed: 0.2 },
    observationSd: { y: 0.2 },
    initial: { place: { mean: 0, sd: 1 }, speed: { mean: 0, sd: 1 } },
  };
  let [place, speed] = [0, 0];
  const table = range(rows).map((time) => {
    [place, speed] = [
      place + 0.1 * speed + 0.1 * random.normal(),
      0.95 * speed - 0.1 * place + 0.2 * random.normal(),
    ];
    return [time, reading(random, place)];
  });
  return {
    files: {
      model: textFile('spring.json', JSON.stringify(model)),
      series: csvFile('spring.csv', ['time', 'y'], table),
    },
  };
}

/** A level that follows a valve. Its last rows are asked for. */
export function tank(rows: number, rowsInRun = rows): Files {
  const random = new HostRandom(0, 'tank');
  let [valve, level] = [0, 0];
  const table = range(rows).map((time) => {
    if (random.uniform() < 0.1) valve = random.normal();
    level = 0.8 * level + Math.tanh(valve);
    return [
      `run ${Math.floor(time / rowsInRun)}`,
      time % rowsInRun,
      valve.toFixed(4),
      time < rows - ROWS_ASKED ? reading(random, level) : '',
    ];
  });
  return {
    files: { series: csvFile('tank.csv', ['run', 'time', 'valve', 'level'], table) },
    target: ['level'],
    controls: ['valve'],
  };
}

/** Short runs of the tank, in one file. */
export function tankRuns(runs: number): Files {
  return tank(runs * ROWS_IN_RUN, ROWS_IN_RUN);
}

/** Communities of one size, each of one class. Words lean towards the class, and half of the labels are asked for. */
export function communities(nodes: number, withLabels: boolean): Files {
  const { edgesPerNode, community, shareWithin, classes, words, wordsPerNode } = GRAPH;
  const random = new HostRandom(0, 'communities');
  const edges = range(nodes * edgesPerNode).map((edge) => {
    const node = edge % nodes;
    const isWithin = random.uniform() < shareWithin;
    const other = isWithin ? node - (node % community) + below(random, community) : below(random, nodes);
    return [`n${node}`, `n${other}`];
  });
  const table = range(nodes).map((node) => {
    const label = Math.floor(node / community) % classes;
    const word = (): string =>
      `w${random.uniform() < 0.3 ? label + classes * below(random, words / classes) : below(random, words)}`;
    const text = range(wordsPerNode).map(word).join(' ');
    return withLabels ? [`n${node}`, text, node % 2 ? '' : `class ${label}`] : [`n${node}`, text];
  });
  const target = withLabels ? ['topic'] : [];
  return {
    files: {
      edges: csvFile('edges.csv', ['source', 'target'], edges),
      nodes: csvFile('nodes.csv', ['id', 'words', ...target], table),
    },
    target,
  };
}

/** A feature has as many neighbours, and as many true links, at any size. */
export function views(samples: number, features: [number, number]): Files {
  const factors = Math.ceil(Math.max(...features) / 25);
  return { files: factorViews({ samples, features, factors, across: 0.2 / Math.max(...features) }) };
}

/** Waves that pass along a ring of sites. A forecaster is asked for the last rows. */
export function waves(rows: number, sites: number, rowsAsked = 0): Files {
  const random = new HostRandom(0, 'waves');
  const names = range(sites).map((site) => `s${site}`);
  const table = range(rows).map((time) => [
    time,
    ...names.map((_, site) =>
      time < rows - rowsAsked ? reading(random, Math.sin(time / 4 - site / 2)) : '',
    ),
  ]);
  const edges = names.flatMap((name, site) => [1, 2].map((hop) => [name, names[(site + hop) % sites]]));
  return {
    files: {
      series: csvFile('waves.csv', ['time', ...names], table),
      edges: csvFile('ring.csv', ['source', 'target'], edges),
    },
  };
}

/** The same, with each site's place on the ring. */
export function placedWaves(rows: number, sites: number): Files {
  const places = range(sites).map((site) => [
    `s${site}`,
    ...[Math.cos, Math.sin].map((axis) => (sites * axis((2 * Math.PI * site) / sites)).toFixed(3)),
  ]);
  return { files: { ...waves(rows, sites).files, sites: csvFile('sites.csv', ['id', 'x', 'y'], places) } };
}

const LINKS = ['C', 'CO', 'CN', 'C(C)', 'C(F)', 'C(=O)', 'CS', 'C(Cl)'];

/** Different chains of four links. A tenth of the values are asked for. */
export function chains(count: number, withProperty: boolean): Files {
  const random = new HostRandom(0, 'chains');
  const table = random
    .shuffled(range(LINKS.length ** 4))
    .slice(0, count)
    .map((code, row) => {
      const picks = range(4).map((place) => Math.floor(code / LINKS.length ** place) % LINKS.length);
      const smiles = `O${picks.map((pick) => LINKS[pick]).join('')}C`;
      const value = picks.reduce((a, b) => a + b) + random.normal();
      return withProperty ? [smiles, row % 10 ? value.toFixed(3) : ''] : [smiles];
    });
  const target = withProperty ? ['value'] : [];
  return { files: { molecules: csvFile('chains.csv', ['smiles', ...target], table) }, target };
}
