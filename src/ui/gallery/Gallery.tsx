import { groups } from 'd3';
import type { ReactNode } from 'react';
import { methods } from '../../methods/registry';
import { demos } from './demos';

export default function Gallery({ current }: { current?: string }): ReactNode {
  return (
    <section id="gallery" className="band">
      <h2>Gallery</h2>
      {groups(demos, (demo) => demo.question).map(([question, members]) => (
        <section key={question}>
          <h3>{question}</h3>
          <div className="cards">
            {members.map(({ id, blurb, notebook }) => (
              <a key={id} className="card" href={`#demo=${id}`} aria-current={id === current && 'page'}>
                <img src={`gallery/${id}.png`} alt="" loading="lazy" />
                <strong>{notebook.title}</strong>
                <span>{blurb}</span>
              </a>
            ))}
          </div>
        </section>
      ))}
      <h3>Methods</h3>
      <ul className="method-list">
        {methods.map(({ id, title }) => (
          <li key={id}>
            <a href={`#doc=methods/${id}`}>{title}</a>
          </li>
        ))}
      </ul>
    </section>
  );
}
