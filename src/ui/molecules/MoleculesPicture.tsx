// The molecules of a user's file, to check how they were read.
import { useEffect, useState, type ReactNode } from 'react';
import { withShape } from '../../data/molecules/force-field/embed';
import type { Molecule, Shaped } from '../../data/molecules/molecule';
import { Slider } from '../controls/Slider';
import { MoleculeView } from './MoleculeView';
import { UNTURNED } from './projection';

export function MoleculesPicture({ molecules }: { molecules: readonly Molecule[] }): ReactNode {
  const [chosen, setChosen] = useState(0);
  const [shown, setShown] = useState<Shaped>();
  const [turn, onTurn] = useState(UNTURNED);
  const place = Math.min(chosen, molecules.length - 1);
  const molecule = molecules[place];
  useEffect(() => void withShape(molecule).then(setShown), [molecule]);
  if (!shown) return <div className="placeholder" />;
  return (
    <div>
      <MoleculeView
        title="Your molecules"
        molecule={shown}
        positions={shown.positions}
        turn={turn}
        onTurn={onTurn}
      >
        {shown.name}
        {molecule.positions ? '' : ', in a force-field shape'}
      </MoleculeView>
      <Slider
        label="Molecule"
        value={place}
        last={molecules.length - 1}
        shown={String(place + 1)}
        onChange={setChosen}
      />
    </div>
  );
}
