import katex from 'katex';
import 'katex/dist/katex.min.css';
import { useEffect, useRef, type ReactNode } from 'react';

export function Typeset({ tex }: { tex: string }): ReactNode {
  const holder = useRef<HTMLSpanElement>(null);
  useEffect(() => {
    if (holder.current) katex.render(tex, holder.current, { throwOnError: false, strict: false });
  }, [tex]);
  return <span ref={holder} className="typeset" />;
}
