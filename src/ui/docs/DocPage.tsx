import { use, useEffect, useRef, type ReactNode } from 'react';
import { methods } from '../../methods/registry';
import { describeRange, settingsSchema } from '../../methods/settings';
import { linkTo } from '../../notebook/link';
import TextCell from '../cells/TextCell';
import { anchorOf, linkFrom } from './links';
import { withNotebookLinks, type Reproductions } from './reproductions';

const PAGES = import.meta.glob<string>('../../../docs/**/*.md', { query: '?raw', import: 'default' });
const loaded = new Map<string, Promise<string>>();

const pathOf = (name: string): string => `../../../docs/${name}.md`;

async function read(name: string): Promise<string> {
  const text = (await PAGES[pathOf(name)]?.()) ?? '# No such page';
  if (name !== 'reproductions') return text;
  const { default: all } = await import('./reproductions.json');
  return withNotebookLinks(text, all as Reproductions, (notebook) => linkTo(notebook, ''));
}

function textOf(name: string): Promise<string> {
  const text = loaded.get(name) ?? read(name);
  loaded.set(name, text);
  return text;
}

/** A page of the manual. A method's page also lists its settings, from its schema. */
export default function DocPage({ address }: { address: string }): ReactNode {
  const [name, anchor] = address.split(':');
  const method = methods.find(({ id }) => name === `methods/${id}`);
  const isUsersOwn = method && !(pathOf(name) in PAGES);
  const markdown = isUsersOwn ? `# ${method.title}\n\n${method.paper}.` : use(textOf(name));
  const article = useRef<HTMLElement>(null);
  useEffect(() => {
    const headings = [...(article.current?.querySelectorAll('h2, h3') ?? [])];
    headings.find(({ textContent }) => anchorOf(textContent) === anchor)?.scrollIntoView();
  }, [anchor]);
  return (
    <article ref={article} className="manual">
      <TextCell markdown={markdown} linkTo={(url) => linkFrom(name, url)} />
      {method && (
        <div className="prose">
          <p hidden={isUsersOwn}>
            <a href={`#demo=${method.id}`}>Open its demo</a>
          </p>
          <h2>Settings</h2>
          <dl>
            {Object.entries(settingsSchema(method).properties).map(([setting, schema]) => (
              <div key={setting}>
                <dt>
                  <code>{setting}</code>: {describeRange(schema)}; {String(schema.default)} by default
                </dt>
                <dd>{schema.description}</dd>
              </div>
            ))}
          </dl>
        </div>
      )}
    </article>
  );
}
