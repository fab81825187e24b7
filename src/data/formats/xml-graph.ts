// GraphML and GEXF. The parser expands no entity that a file declares, and fetches nothing.
import { SaxesParser } from 'saxes';
import { InputError, quote } from '../errors';
import { assertAtMost, DEEPEST_NESTING } from '../limits';
import type { Outline, Part } from '../table/sheet';
import { recordsContent, withUnitWeights, type Fields } from './records';

interface Item {
  fields: Fields;
  line: number;
  shape: Outline;
}

interface Key {
  title: string;
  owner: string;
  fallback?: string;
}

const OWN_FIELDS = { node: ['id', 'label'], edge: ['source', 'target', 'weight'] };

interface Parsed {
  root: string;
  items: Record<'node' | 'edge', Item[]>;
  /** The attributes that the file declares. */
  keys: Key[];
}

function parse(name: string, text: string): Parsed {
  const parser = new SaxesParser();
  const items = { node: [] as Item[], edge: [] as Item[] };
  const keys = new Map<string, Key>();
  const path: string[] = [];
  const open: { kind: string; item: Item }[] = [];
  let root = '';
  let declaring = 'node';
  let key: Key | undefined;
  let field: string | undefined;
  let content = '';
  const keyOf = (id: string): Key | undefined =>
    keys.get(`${open.at(-1)?.kind} ${id}`) ?? keys.get(`all ${id}`);

  parser.on('error', ({ message }) => {
    const cause = /unclosed|unexpected end/.test(message)
      ? 'it is cut short'
      : message.replace(/^[\d:]+ /, '');
    throw new InputError(`${name}, line ${parser.line}: this is not valid XML; ${cause}`);
  });
  parser.on('opentag', ({ name: qualified, attributes }) => {
    const tag = qualified.replace(/^.*:/, '');
    root ||= tag.toLowerCase();
    if (root !== 'graphml' && root !== 'gexf')
      throw new InputError(
        `${name}: this is ${root === 'html' ? 'a web page' : `XML of the kind ${quote(root)}`}, not data in GraphML or GEXF`,
      );
    assertAtMost(`${name}, line ${parser.line}`, path.push(tag), DEEPEST_NESTING, 'levels of nesting');
    const { item } = open.at(-1) ?? {};
    content = '';
    if (tag === 'node' || tag === 'edge') {
      const own = OWN_FIELDS[tag].filter((attribute) => attribute in attributes);
      const made = {
        fields: new Map(own.map((attribute) => [attribute, attributes[attribute]])),
        line: parser.line,
        shape: [],
      };
      items[tag].push(made);
      open.push({ kind: tag, item: made });
    } else if (tag === 'attributes') declaring = attributes.class ?? 'node';
    else if (tag === 'key' || tag === 'attribute') {
      const title = attributes['attr.name'] ?? attributes.title ?? attributes.id;
      key = { title, owner: tag === 'key' ? (attributes.for ?? 'all') : declaring };
      keys.set(`${key.owner} ${attributes.id}`, key);
    } else if (tag === 'data') field = keyOf(attributes.key)?.title ?? attributes.key;
    else if (tag === 'attvalue')
      store(keyOf(attributes.for ?? attributes.id)?.title ?? attributes.for, attributes.value);
    else if (
      (tag === 'position' || tag === 'Geometry') &&
      item &&
      Number.isFinite(Number(attributes.x) + Number(attributes.y))
    )
      item.shape = [[Number(attributes.x), Number(attributes.y)]];
  });

  /** An attribute may share its name with an edge's end or a node's id, and must not replace it. */
  function store(title: string | undefined, value: string | undefined): void {
    const { kind, item } = open.at(-1) ?? {};
    if (title === undefined || !value?.trim()) return;
    const isTaken = kind === 'node' ? title === 'id' : title === 'source' || title === 'target';
    item?.fields.set(isTaken ? `${title} attribute` : title, value);
  }
  for (const event of ['text', 'cdata'] as const) parser.on(event, (piece) => (content += piece));
  parser.on('closetag', () => {
    const tag = path.pop();
    if (tag === 'node' || tag === 'edge') open.pop();
    else if (tag === 'default' && key) key.fallback = content;
    else if (tag === 'data') store(field, content);
    content = '';
  });
  parser.write(text.trimStart()).close();
  return { root, items, keys: [...keys.values()] };
}

export function readXmlGraph(name: string, text: string): Part[] {
  const { root, items, keys } = parse(name, text);
  for (const [kind, list] of Object.entries(items)) {
    const defaults = keys.filter(
      ({ owner, fallback }) => fallback !== undefined && [kind, 'all'].includes(owner),
    );
    for (const { title, fallback } of defaults)
      for (const { fields } of list) if (!fields.has(title)) fields.set(title, fallback);
  }
  // An edge's own id and a label that repeats a node's id say nothing.
  for (const { fields } of items.edge) for (const unused of ['id', 'networkx_key']) fields.delete(unused);
  for (const { fields } of items.node) if (fields.get('label') === fields.get('id')) fields.delete('label');
  const format = root === 'gexf' ? 'GEXF' : 'GraphML';
  const [edges, nodes] = [items.edge, items.node];
  const shapes = nodes.map(({ shape }) => shape);
  const outlines = shapes.every((shape) => shape.length > 0) ? { shapes, isGeographic: false } : undefined;
  const fieldsOf = (list: Item[]): Fields[] => list.map(({ fields }) => fields);
  const linesOf = (list: Item[]): number[] => list.map(({ line }) => line);
  return [
    {
      label: 'edges',
      holds: 'edges',
      open: () => recordsContent(name, format, withUnitWeights(fieldsOf(edges)), linesOf(edges)),
    },
    {
      label: 'nodes',
      holds: 'nodes',
      open: () => ({ ...recordsContent(name, format, fieldsOf(nodes), linesOf(nodes)), outlines }),
    },
  ];
}
