// What each method is tried on. The settings come from its schema, so a new one is covered by itself.
import { HostRandom } from '../../src/engine';
import { settingsSchema } from '../../src/methods/settings';
import { briefly } from '../tiny-runs';
import { kindsOf } from './edge-data';

/** The most that settings of these names are, where a case is about something else. */
const SMALL = Object.fromEntries(
  Object.entries({
    1: 'schnetLayers ginLayers',
    2: 'states isingSweeps',
    3: 'flowSteps learnSteps pretraining edgeSteps isingEpochs',
    4: 'hidden units latent firstLatent embedding dimensions components batch features history samples posteriorSamples edgeWidth isingSide',
    6: 'inducing hiddenInducing steps epochs',
    8: 'width',
    10: 'window',
    20: 'particles',
  }).flatMap(([most, names]) => names.split(' ').map((name) => [name, Number(most)])),
);

/** A pattern has no ends to read off. */
const TEXTS = {
  seasons: ['none', '2', '2.5,3,7,1000000'],
  resolutions: ['1', '99999', '1,2,3,4,5,6'],
  layers: ['1', '9,9,9,9,9'],
};

/** These are slow, or much like another kind, so only the exhaustive cases have them. */
const RARER_KINDS = [
  'dense blow-up',
  'a flat stretch',
  'tiny values',
  'counts',
  'weights far apart',
  'single atoms',
  'coincident features',
  'a class of one node',
];

const needsCounts = ({ likelihood }) => ['poisson', 'bernoulli'].includes(likelihood);

function smallSettings(method, schemas) {
  const brief = briefly(method.id);
  const small = schemas
    .filter(([name, schema]) => name in SMALL && typeof schema.default === 'number')
    .map(([name, schema]) => [
      name,
      Math.max(schema.minimum, Math.min(brief[name] ?? schema.default, SMALL[name])),
    ]);
  return { ...brief, ...Object.fromEntries(small) };
}

function endsOf(name, schema) {
  if (schema.type === 'boolean') return [false, true];
  if (schema.pattern && !TEXTS[name]) throw new Error(`Give the ends of the setting ${name} in TEXTS`);
  return schema.enum ?? (schema.pattern ? TEXTS[name] : [schema.minimum, schema.maximum]);
}

const SETTINGS_PER_MIX = 4;

/** Any choice, with any end but the upper one of a count. This reaches the settings that only some choice uses. */
function mixesOf(method, schemas, small) {
  const random = new HostRandom(0, method.id);
  const pick = ([name, schema]) => {
    const usual = small[name] ?? schema.default;
    const ends = endsOf(name, schema);
    const values = { integer: [ends[0], usual], number: [...ends, usual] }[schema.type] ?? ends;
    return [name, name === 'protocol' || schema.pattern ? usual : random.shuffled([...values])[0]];
  };
  return Array.from({ length: Math.floor(schemas.length / SETTINGS_PER_MIX) }, () =>
    Object.fromEntries(schemas.map(pick)),
  );
}

/** The usual cases join many ends in one run. The exhaustive ones also take each on its own. */
export function casesOf(method, isExhaustive) {
  const schemas = Object.entries(settingsSchema(method).properties);
  const small = smallSettings(method, schemas);
  const caseOf = (name, settings, more) => ({
    name,
    method: method.id,
    settings: { ...small, ...settings },
    ...(needsCounts(settings) && { kind: 'counts' }),
    ...more,
  });
  const ends = (end, ...types) =>
    Object.fromEntries(
      schemas.filter(([, { type }]) => types.includes(type)).map(([name, schema]) => [name, schema[end]]),
    );
  const lowest = ends('minimum', 'integer', 'number');
  const usual = [
    ...kindsOf(method.task.id)
      .filter((kind) => isExhaustive || !RARER_KINDS.includes(kind))
      .map((kind) => caseOf(kind, {}, { kind, isOrdinary: kind === 'untidy' })),
    caseOf('all lower ends', lowest),
    caseOf('all upper ends but counts', ends('maximum', 'number')),
  ];
  if (!isExhaustive) return usual;

  const single = schemas.flatMap(([name, schema]) =>
    endsOf(name, schema)
      .filter((value) => value !== (small[name] ?? schema.default))
      .flatMap((value) => [
        caseOf(`${name}=${value}`, { [name]: value }),
        ...(typeof value === 'number' || name === 'protocol'
          ? []
          : [
              caseOf(`${name}=${value} with the least counts`, {
                ...ends('minimum', 'integer'),
                [name]: value,
              }),
            ]),
      ]),
  );
  const mixes = mixesOf(method, schemas, small).map((settings, i) => caseOf(`mix ${i + 1}`, settings));
  return [...usual, ...single, ...mixes, caseOf('all upper ends', ends('maximum', 'integer', 'number'))];
}
