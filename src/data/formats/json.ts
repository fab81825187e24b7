// JSON in the shapes that pandas, R, NetworkX, d3 and web services write.
import { InputError } from '../errors';
import { assertAtMost, MOST_CELLS, MOST_COLUMNS, MOST_PARTS } from '../limits';
import { gridOfRows, toCell } from '../table/grid';
import type { Content, Part } from '../table/sheet';
import { parseJson, withExactValues } from '../text/json';
import { isObject, recordsContent, withUnitWeights, type Fields } from './records';

/** Objects that only wrap a record's fields. Any other inner object gives columns named outer.inner. */
const WRAPPERS = new Set(['data', 'attributes', 'properties', 'fields']);

function fieldsOf(value: unknown, fields: Fields = new Map(), prefix = ''): Fields {
  if (!isObject(value)) return fields.set(prefix.slice(0, -1) || 'value', value);
  for (const [name, inner] of Object.entries(value)) {
    if (isObject(inner)) fieldsOf(inner, fields, WRAPPERS.has(name) ? prefix : `${prefix}${name}.`);
    else fields.set(prefix + name, inner);
  }
  return fields;
}

function rowsContent(name: string, rows: readonly unknown[], header?: string[]): Content {
  const lists = rows.map((row): unknown[] => (Array.isArray(row) ? row : [row]));
  const grid = gridOfRows(lists);
  assertAtMost(name, grid.width(0), MOST_COLUMNS, 'columns');
  assertAtMost(name, grid.width(0) * grid.size, MOST_CELLS, 'cells');
  return { format: 'JSON', unit: 'record', grid, header };
}

function listContent(name: string, list: readonly unknown[]): Content {
  return list.some(isObject)
    ? recordsContent(
        name,
        'JSON',
        list.map((item) => fieldsOf(item)),
      )
    : rowsContent(name, list);
}

const isPlain = (value: unknown): boolean => typeof value !== 'object' || value === null;

/** An object of objects has the longer of its two sets of keys down the rows, under an unnamed index. */
function keyedContent(name: string, entries: [string, Record<string, unknown>][]): Content {
  const inner = new Set(entries.flatMap(([, object]) => Object.keys(object)));
  if (inner.size < entries.length)
    return recordsContent(
      name,
      'JSON',
      entries.map(([key, object]) => fieldsOf(object, new Map([['', key]]))),
    );
  const rows = new Map([...inner].map((key): [string, Fields] => [key, new Map([['', key]])]));
  for (const [column, object] of entries)
    for (const [key, value] of Object.entries(object)) rows.get(key)?.set(column, value);
  return recordsContent(name, 'JSON', [...rows.values()]);
}

function graphParts(name: string, nodeList: unknown[], edgeList: unknown[]): Part[] {
  const nodes = nodeList.map((node, i) => {
    const fields = isObject(node) ? fieldsOf(node) : new Map([['id', node]]);
    const key = ['id', 'key', 'name'].find((candidate) => fields.has(candidate));
    const id = key === undefined ? i : fields.get(key);
    fields.delete(key ?? 'id');
    return new Map([['id', id], ...fields]);
  });
  const ids = new Set(nodes.map((fields) => String(toCell(fields.get('id')))));
  const edges = edgeList.map((edge): Fields =>
    Array.isArray(edge)
      ? new Map(['source', 'target', 'weight'].slice(0, edge.length).map((key, i) => [key, edge[i]]))
      : fieldsOf(edge),
  );
  // d3 may name the ends by their place in the list of nodes.
  const ends = edges.flatMap((fields) => [fields.get('source'), fields.get('target')]);
  const isByPlace =
    ends.every((end) => typeof end === 'number' && end in nodes) &&
    !ends.every((end) => ids.has(String(end)));
  for (const fields of edges) {
    for (const end of isByPlace ? ['source', 'target'] : [])
      fields.set(end, nodes[Number(fields.get(end))].get('id'));
    for (const unused of ['id', 'key']) fields.delete(unused);
  }
  return [
    {
      label: 'edges',
      holds: 'edges',
      open: () => recordsContent(name, 'node-link JSON', withUnitWeights(edges)),
    },
    { label: 'nodes', holds: 'nodes', open: () => recordsContent(name, 'node-link JSON', nodes) },
  ];
}

async function partsIn(name: string, json: unknown, label: string): Promise<Part[]> {
  const one = (open: () => Content): Part[] => [{ label, open }];
  if (Array.isArray(json)) return json.length > 0 ? one(() => listContent(name, json)) : [];
  if (!isObject(json)) return [];
  const { nodes, links, edges = links, features, columns, data, index } = json;
  if (Array.isArray(features) && json.type === 'FeatureCollection')
    return (await import('./geojson')).geoJsonParts(name, features);
  if (json.type === 'Topology') throw new InputError(`${name}: this is TopoJSON; convert it to GeoJSON`);
  if (Array.isArray(nodes) && Array.isArray(edges)) return graphParts(name, nodes, edges);
  if (Array.isArray(columns) && Array.isArray(data) && data.every(Array.isArray)) {
    const header = columns.map((column) => String(toCell(column)));
    if (!Array.isArray(index)) return one(() => rowsContent(name, data, header));
    return one(() =>
      rowsContent(
        name,
        data.map((row: unknown[], i) => [index[i] as unknown, ...row]),
        ['', ...header],
      ),
    );
  }
  if (isObject(json.schema) && Array.isArray(data)) return partsIn(name, data, label);

  const entries = Object.entries(json);
  const values = Object.values(json);
  if (entries.length > 1 && values.every(isPlain))
    return one(() => rowsContent(name, entries, ['', 'value']));
  if (entries.length > 0 && values.every((value) => isObject(value) && Object.values(value).every(isPlain)))
    return one(() => keyedContent(name, entries as [string, Record<string, unknown>][]));
  const lists = entries.filter(
    (entry): entry is [string, unknown[]] => Array.isArray(entry[1]) && entry[1].every(isPlain),
  );
  if (lists.length > 0 && lists.length === values.filter((value) => !isPlain(value)).length) {
    const [[first, { length }]] = lists;
    const odd = lists.find(([, list]) => list.length !== length);
    if (odd)
      throw new InputError(
        `${name}: the list ${JSON.stringify(odd[0])} has ${odd[1].length} values, and ${JSON.stringify(first)} has ${length}`,
      );
    return one(() =>
      rowsContent(
        name,
        lists[0][1].map((_, row) => lists.map(([, list]) => list[row])),
        lists.map(([key]) => key),
      ),
    );
  }
  const parts: Part[] = [];
  for (const [key, value] of entries) {
    parts.push(...(await partsIn(name, value, label ? `${label}.${key}` : key)));
    assertAtMost(name, parts.length, MOST_PARTS, 'tables');
  }
  return parts;
}

export async function readJson(name: string, text: string): Promise<Part[]> {
  const exact = withExactValues(text);
  const lines =
    /^\s*[[{][^\n]*[\]}][ \t]*\n\s*[[{]/.test(exact) && !/^\s*\[\s*[[{]/.test(exact)
      ? exact.split('\n')
      : undefined;
  const json =
    lines?.flatMap((line, i) => (line.trim() ? [parseJson(name, line, i + 1)] : [])) ??
    parseJson(name, exact);
  const parts = await partsIn(name, json, '');
  if (parts.length === 0)
    throw new InputError(`${name}: this JSON holds no table: no list of records, rows or columns`);
  return parts;
}
