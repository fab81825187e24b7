import 'katex/dist/katex.min.css';
import type { ReactNode } from 'react';
import Markdown from 'react-markdown';
import rehypeKatex from 'rehype-katex';
import remarkMath from 'remark-math';

/** Markdown and math. Raw HTML stays text, and images are left out, since they would call other hosts. */
export default function TextCell({ markdown }: { markdown: string }): ReactNode {
  return (
    <div className="prose">
      <Markdown remarkPlugins={[remarkMath]} rehypePlugins={[rehypeKatex]} disallowedElements={['img']}>
        {markdown}
      </Markdown>
    </div>
  );
}
