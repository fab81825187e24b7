import { useEffect, useState, type ReactNode } from 'react';

/** The page follows the system's theme until this is pressed. */
export function ThemeSwitch(): ReactNode {
  const [chosen, setChosen] = useState<'light' | 'dark'>();
  const isDark = chosen ? chosen === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  useEffect(() => {
    document.documentElement.style.colorScheme = chosen ?? '';
  }, [chosen]);
  return (
    <button className="quiet" onClick={() => setChosen(isDark ? 'light' : 'dark')}>
      {isDark ? 'Light theme' : 'Dark theme'}
    </button>
  );
}
