import 'katex/dist/katex.min.css';
import type { ReactNode } from 'react';
import Markdown, { defaultUrlTransform, type Components } from 'react-markdown';
import rehypeKatex from 'rehype-katex';
import remarkGfm from 'remark-gfm';
import remarkMath from 'remark-math';

interface MarkdownNode {
  type: string;
  value?: string;
  children?: MarkdownNode[];
}

/** A table's cell has no other way to break a line than <br>. */
function breakLines(node: MarkdownNode): void {
  if (node.type === 'html' && node.value === '<br>') node.type = 'break';
  node.children?.forEach(breakLines);
}

/** A wide table scrolls on its own, also by keyboard. */
const COMPONENTS: Components = {
  table: ({ children }) => (
    <div className="table" tabIndex={0} role="group" aria-label="Table">
      <table>{children}</table>
    </div>
  ),
};

/** Markdown and math. Raw HTML stays text, and images are left out, since they would call other hosts. */
export default function TextCell({
  markdown,
  linkTo = defaultUrlTransform,
}: {
  markdown: string;
  linkTo?: (url: string) => string;
}): ReactNode {
  return (
    <div className="prose">
      <Markdown
        remarkPlugins={[remarkMath, remarkGfm, () => breakLines]}
        rehypePlugins={[[rehypeKatex, { maxSize: 10 }]]}
        components={COMPONENTS}
        disallowedElements={['img']}
        urlTransform={linkTo}
      >
        {markdown}
      </Markdown>
    </div>
  );
}
