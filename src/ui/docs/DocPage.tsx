import { use, type ReactNode } from 'react';
import { methods } from '../../methods/registry';
import { describeRange, settingsSchema } from '../../methods/settings';
import TextCell from '../cells/TextCell';

const PAGES = import.meta.glob<string>('../../../docs/**/*.md', { query: '?raw', import: 'default' });
const loaded = new Map<string, Promise<string>>();

const pathOf = (name: string): string => `../../../docs/${name}.md`;

function textOf(name: string): Promise<string> {
  const text = loaded.get(name) ?? PAGES[pathOf(name)]?.() ?? Promise.resolve('# No such page');
  loaded.set(name, text);
  return text;
}

/** A page of the manual. A method's page also lists its settings, from its schema. */
export default function DocPage({ name }: { name: string }): ReactNode {
  const method = methods.find(({ id }) => name === `methods/${id}`);
  const isUsersOwn = method && !(pathOf(name) in PAGES);
  const markdown = isUsersOwn ? `# ${method.title}\n\n${method.paper}.` : use(textOf(name));
  const linkTo = (url: string): string =>
    `#doc=${new URL(url, `https://manual/${name}`).pathname.slice(1).replace(/\.md$/, '')}`;
  return (
    <article className="manual">
      <TextCell markdown={markdown} linkTo={linkTo} />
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
