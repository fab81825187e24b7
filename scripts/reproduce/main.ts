// npm run reproduce -- METHOD[,METHOD] [WORD]: runs a method's experiments, or those whose protocol has the word,
// and rewrites their rows in docs/reproductions.md, and the notebooks that those open as.
import { median } from 'd3';
import { InputError } from '../../src/data/errors';
import { momentsOf } from '../../src/data/statistics';
import { classExperiments } from './classes';
import { dynamicsExperiments } from './dynamics';
import { watchers, type Experiment, type Figures, type Tried } from './experiment';
import { filteringExperiments } from './filtering';
import { linkExperiments } from './links';
import { conformerExperiments } from './molecules/conformers';
import { propertyExperiments } from './molecules/properties';
import { nodeRegressionExperiments } from './node-regression';
import { writeNotebook } from './notebooks';
import { relationExperiments } from './relations';
import { sensorExperiments } from './sensors';
import { svmcFilterExperiments } from './svmc-filter';
import { writeRow } from './table';

const PAGE = 'docs/reproductions.md';
const EXPERIMENTS: Record<string, Experiment[]> = {
  ...nodeRegressionExperiments,
  ...filteringExperiments,
  'svmc-filter': svmcFilterExperiments,
  ...dynamicsExperiments,
  ...classExperiments,
  ...linkExperiments,
  ...relationExperiments,
  ...sensorExperiments,
  ...conformerExperiments,
  ...propertyExperiments,
};

const show = (value: number, digits = 4): string =>
  value.toPrecision(digits === 4 && Math.abs(value) >= 100 ? 7 : digits);

async function rowFor(id: string, { protocol, seeds, targets, run, baselines }: Experiment): Promise<string> {
  const started = performance.now();
  const runs: Figures[] = [];
  for (let seed = 0; seed < seeds; seed++) {
    runs.push(await run(seed));
    console.log(`${id}, ${protocol}, seed ${seed}:`, JSON.stringify(runs[seed]));
  }
  const seconds = (performance.now() - started) / 1000 / seeds;

  const figures = Object.entries(targets).map(([name, { published, line, passes, over }]) => {
    const values = runs.map((one) => one[name]);
    const { mean, sd } = momentsOf(values);
    const centre = over === 'median' ? (median(values) ?? NaN) : mean;
    return {
      ours: `${name} ${show(mean)}${seeds > 1 ? ` ± ${show(sd, 1)}` : ''}${over === 'median' ? `, median ${show(centre)}` : ''}`,
      published: published ?? '–',
      verdict: passes
        ? `${(over ? [centre] : values).every(passes) ? 'pass' : '**miss**'} (${over ? `${over} ` : ''}${line})`
        : '–',
    };
  });
  const others = Object.entries((await baselines?.()) ?? {}).map(([name, value]) => `${name} ${show(value)}`);
  const lines = (['ours', 'published', 'verdict'] as const).map((part) =>
    figures.map((figure) => figure[part]).join('<br>'),
  );
  return `| ${[`\`${id}\``, protocol, seeds, ...lines, others.join('<br>'), `${show(seconds, 3)} s`].join(' | ')} |`;
}

const [named = '', word = ''] = process.argv.slice(2);
const ids = named.split(',');
if (!ids.every((id) => Object.hasOwn(EXPERIMENTS, id)))
  throw new InputError(`Name a method: npm run reproduce -- ${Object.keys(EXPERIMENTS).join(' | ')}`);
for (const id of ids)
  for (const experiment of EXPERIMENTS[id].filter(({ protocol }) => protocol.includes(word))) {
    let first: Tried | undefined;
    const watcher = (run: Tried): unknown => run.method === id && (first ??= run);
    watchers.add(watcher);
    await writeRow(PAGE, await rowFor(id, experiment), 2);
    watchers.delete(watcher);
    await writeNotebook(id, experiment.protocol, first);
  }
