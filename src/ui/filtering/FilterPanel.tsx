import type { ReactNode } from 'react';
import type { Filtering } from '../../tasks/filtering/types';
import type { PanelProps } from '../cells/panel';
import { FilterViews } from './FilterViews';
import { ModelEditor } from './ModelEditor';

export default function FilterPanel({
  run,
  cell,
  dataCell,
  onChange,
  children,
}: PanelProps<Filtering>): ReactNode {
  const { data } = run.state;
  const { source } = dataCell;
  const file = source.kind === 'files' ? source.files.model : undefined;
  const model = file && 'text' in file ? file : undefined;
  const replaceModel = (text: string): void => {
    if (source.kind === 'files' && model)
      onChange(
        { ...dataCell, source: { ...source, files: { ...source.files, model: { ...model, text } } } },
        { run: true },
      );
  };
  return (
    <>
      {data && <FilterViews run={run} cell={cell} data={data} />}
      {children}
      {model && <ModelEditor key={model.text} file={model} seed={cell.seed} onChange={replaceModel} />}
    </>
  );
}
