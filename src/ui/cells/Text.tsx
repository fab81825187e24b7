import { lazy, Suspense, useEffect, useRef, useState, type ReactNode } from 'react';

const TextCell = lazy(() => import('./TextCell'));

const MARKUP = /[\\$*_#[\]`<>|~&\n]|^\s*(-|\d+\.) /;

/** The Markdown and math engines are large, so they load only for text that needs them, as it comes into view. */
export function Text({ markdown }: { markdown: string }): ReactNode {
  const holder = useRef<HTMLParagraphElement>(null);
  const [isNear, setIsNear] = useState(false);
  useEffect(() => {
    const observer = new IntersectionObserver(
      (entries) => entries.some((entry) => entry.isIntersecting) && setIsNear(true),
      { rootMargin: '150px' },
    );
    if (holder.current) observer.observe(holder.current);
    return () => observer.disconnect();
  }, []);
  const plain = (
    <p ref={holder} className="prose">
      {markdown}
    </p>
  );
  return isNear && MARKUP.test(markdown) ? (
    <Suspense fallback={plain}>
      <TextCell markdown={markdown} />
    </Suspense>
  ) : (
    plain
  );
}
