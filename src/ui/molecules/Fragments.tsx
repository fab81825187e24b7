// The fragments of a molecule, the forward process on one of them, and the network's guess at it.
import { useMemo, useState, type ReactNode } from 'react';
import { cutsOf } from '../../data/molecules/cuts';
import type { Molecule } from '../../data/molecules/molecule';
import type { Noised } from '../../tasks/conformers/types';
import { Picker } from '../controls/Picker';
import { Slider } from '../controls/Slider';
import { showNumber } from '../format';
import { MoleculeView, type Turning } from './MoleculeView';

/** The slider opens where the noise first passes this, in ångström: enough to see, and not yet a cloud. */
const TELLING_NOISE = 0.6;

interface FragmentsProps extends Turning {
  molecule: Molecule;
  /** The shape without noise. */
  positions: Float64Array;
  forward: Noised[];
}

function noiseInWords({ sigma, selected }: Noised): string {
  const [inside, outside] = [1, 0].map((side) => sigma.find((_, atom) => selected[atom] === side));
  return `The ringed atoms have noise of ${showNumber(inside, 2)} Å${outside === undefined ? '' : `, and the others ${showNumber(outside, 2)} Å`}.`;
}

export function Fragments({ molecule, positions, forward, ...turning }: FragmentsProps): ReactNode {
  const cuts = useMemo(() => cutsOf(molecule), [molecule]);
  const [cut, setCut] = useState(0);
  const [step, setStep] = useState(() =>
    Math.max(
      0,
      forward.findIndex(({ sigma }) => sigma.some((sd) => sd > TELLING_NOISE)),
    ),
  );
  const noised = forward[Math.min(step, forward.length - 1)];
  const right = noised.predicted.filter((p, atom) => Number(p > 0.5) === noised.selected[atom]).length;
  const bonds = cuts.map(({ bond }) => bond);
  const nameOf = (bond: number): string =>
    [molecule.bonds[bond].from, molecule.bonds[bond].to]
      .map((atom) => `${molecule.atoms[atom].symbol}${atom + 1}`)
      .join('–');
  const shared = { molecule, ...turning };
  return (
    <div className="fragments">
      <div>
        <MoleculeView
          title="Cut a bond"
          positions={positions}
          marks={cuts.at(cut)?.side ?? molecule.atoms.map(() => 1)}
          marksRest
          cuts={{ bonds, chosen: bonds[cut], onPick: (bond) => setCut(bonds.indexOf(bond)) }}
          {...shared}
        >
          {cuts.length > 0
            ? 'Click a bold bond. Each side of it is one mask.'
            : 'No bond splits it, so its one mask is the whole.'}
        </MoleculeView>
        <Picker label="Bond" names={bonds.map(nameOf)} value={cut} onChange={setCut} />
      </div>
      <div>
        <MoleculeView
          title="Noise one fragment"
          positions={noised.positions}
          marks={noised.selected}
          {...shared}
        >
          {noiseInWords(noised)}
        </MoleculeView>
        <Slider
          label="Noising"
          value={step}
          last={forward.length - 1}
          shown={`t = ${noised.t}`}
          onChange={setStep}
        />
      </div>
      <MoleculeView
        title="The network’s guess"
        positions={noised.positions}
        marks={noised.predicted}
        {...shared}
      >
        A stronger ring is a surer guess. {right} of {molecule.atoms.length} atoms are right.
      </MoleculeView>
    </div>
  );
}
