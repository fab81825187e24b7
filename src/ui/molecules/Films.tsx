// Each method's way from noise to a shape, side by side.
import { useEffect, useState, type ReactNode } from 'react';
import type { Film } from '../../tasks/conformers/types';
import { Player } from '../controls/Player';
import { MoleculeView, type Turning } from './MoleculeView';

const FRAME_MILLISECONDS = 90;

interface FilmsProps extends Turning {
  films: { title: string; film: Film }[];
  /** It plays once from the start, where it would otherwise open on the finished shapes. */
  isNew: boolean;
}

export function Films({ films, isNew, ...turning }: FilmsProps): ReactNode {
  const { moments } = films[0].film;
  const last = moments.length - 1;
  const [isOpening, setIsOpening] = useState(
    () => isNew && !matchMedia('(prefers-reduced-motion: reduce)').matches,
  );
  const [chosen, setChosen] = useState(isOpening ? 0 : Infinity);
  const index = Math.min(chosen, last);
  useEffect(() => {
    const timer =
      isOpening && index < last ? setTimeout(() => setChosen(index + 1), FRAME_MILLISECONDS) : undefined;
    return () => clearTimeout(timer);
  }, [isOpening, index, last]);

  return (
    <>
      <div className="maps" data-testid="maps">
        {films.map(({ title, film: { molecule, moments: own, isDiverged } }) => {
          const { positions, selected, rmsd } = own[Math.min(index, own.length - 1)];
          const isMasked = index < last && selected.includes(0);
          return (
            <MoleculeView
              key={title}
              title={title}
              molecule={molecule}
              positions={positions}
              reference={molecule.positions}
              marks={isMasked ? selected : undefined}
              {...turning}
            >
              {rmsd !== undefined && `RMSD ${rmsd.toFixed(2)} Å from the known shape, in orange. `}
              {isMasked && 'Only the ringed atoms move. '}
              {isDiverged && <strong>This sample diverged.</strong>}
            </MoleculeView>
          );
        })}
      </div>
      <Player
        label="Denoising"
        value={index}
        last={last}
        shown={`t = ${moments[index].t}`}
        onChange={(value) => {
          setIsOpening(false);
          setChosen(value);
        }}
      />
    </>
  );
}
