// A ball-and-stick molecule that turns under the pointer or the arrow keys.
import { useRef, type KeyboardEvent, type PointerEvent, type ReactNode } from 'react';
import { centreOf, HYDROGEN, type Molecule } from '../../data/molecules/molecule';
import { ARROWS } from '../controls/arrows';
import { LINK_COLOUR, METHOD_COLOURS } from '../views/colours';
import { Figure } from '../views/Figure';
import { projected, reachOf, turned, type Point, type Turn } from './projection';

const [WIDTH, HEIGHT] = [420, 330];
/** In ångström. */
const SIZE = { heavy: 0.36, hydrogen: 0.22, stick: 0.13, halo: 0.2, leastReach: 2.4 };
const RADIANS = { perPixel: 0.012, perKey: 0.2 };
/** A pointer that has moved further than this, in pixels, is turning and not clicking. */
const STEADY = 4;
/** The colours that chemists know. Each atom but carbon and hydrogen also carries its symbol. */
const COLOURS: Partial<Record<string, string>> = {
  H: '#f1f1ee',
  C: '#5d666b',
  N: '#3562d4',
  O: '#d3352b',
  F: '#3f9142',
  Cl: '#2e7d32',
  S: '#a8850a',
  P: '#c4690f',
  Br: '#93352c',
  I: '#7b4fc9',
};
const OTHER_COLOUR = '#a4558b';
const STICK_COLOUR = '#98a2a6';

export interface Turning {
  turn: Turn;
  onTurn: (turn: Turn) => void;
}

interface MoleculeViewProps extends Turning {
  title: string;
  molecule: Molecule;
  positions: Float64Array;
  /** Its heavy atoms are drawn as an outline. */
  reference?: Float64Array;
  /** From 0 to 1 for each atom: how strongly it is ringed in the first colour. */
  marks?: ArrayLike<number>;
  /** The other atoms are ringed in the second colour. */
  marksRest?: boolean;
  /** These bonds can be clicked. */
  cuts?: { bonds: readonly number[]; chosen: number; onPick: (bond: number) => void };
  /** What stands under the picture. */
  children?: ReactNode;
}

function stickLines(from: Point, to: Point, order: number, width: number): string {
  const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
  return Array.from({ length: order }, (_, i) => {
    const shift = ((i - (order - 1) / 2) * 1.2 * width) / length;
    const [x, y] = [shift * (from.y - to.y), shift * (to.x - from.x)];
    return `M${from.x + x},${from.y + y}L${to.x + x},${to.y + y}`;
  }).join('');
}

function ballsAndSticks(
  { molecule: { atoms, bonds }, marks, marksRest, cuts }: MoleculeViewProps,
  points: Point[],
  scale: number,
): ReactNode {
  const balls = atoms.map(({ element, symbol }, atom) => {
    const { x, y, depth } = points[atom];
    const r = Math.max(scale * (element === HYDROGEN ? SIZE.hydrogen : SIZE.heavy), 3);
    const mark = marks?.[atom] ?? 0;
    const node = (
      <g key={atom} transform={`translate(${x},${y})`} pointerEvents="none">
        {(mark > 0 || marksRest) && (
          <circle
            r={r + Math.max(scale * SIZE.halo, 3)}
            fill={METHOD_COLOURS[Number(mark === 0)]}
            opacity={0.55 * (mark || 1)}
          />
        )}
        <circle r={r} fill={COLOURS[symbol] ?? OTHER_COLOUR} stroke={STICK_COLOUR} />
        {r > 7 && symbol !== 'C' && symbol !== 'H' && (
          <text fill="#fff" fontSize={r} fontWeight={600} textAnchor="middle" dy="0.35em">
            {symbol}
          </text>
        )}
      </g>
    );
    return { depth, node };
  });
  const sticks = bonds.map(({ from, to, order }, bond) => {
    const width = Math.max(scale * SIZE.stick, 1);
    const isCut = cuts?.bonds.includes(bond);
    const node = (
      <g key={`bond ${bond}`} fill="none">
        <path
          d={stickLines(points[from], points[to], order, width)}
          stroke={cuts?.chosen === bond ? LINK_COLOUR : isCut ? 'currentColor' : STICK_COLOUR}
          strokeWidth={order > 1 ? 0.7 * width : width}
          pointerEvents="none"
        />
        {isCut && (
          <path
            data-bond={bond}
            d={stickLines(points[from], points[to], 1, 0)}
            stroke="transparent"
            strokeWidth={18}
            cursor="pointer"
          />
        )}
      </g>
    );
    return { depth: Math.min(points[from].depth, points[to].depth) - 1e-6, node };
  });
  return [...sticks, ...balls].toSorted((a, b) => a.depth - b.depth).map(({ node }) => node);
}

export function MoleculeView(props: MoleculeViewProps): ReactNode {
  const { title, molecule, positions, reference, cuts, turn, onTurn, children } = props;
  const svg = useRef<SVGSVGElement>(null);
  const press = useRef<{ x: number; y: number; turn: Turn; bond: string | null }>(undefined);
  const centre = centreOf(reference ?? positions);
  const reach = Math.max(
    SIZE.leastReach,
    ...[positions, reference ?? positions].map((shape) => reachOf(shape, centre)),
  );
  const scale = HEIGHT / 2 / (reach + SIZE.heavy + SIZE.halo);
  const outline = reference && projected(reference, turn, centre, scale);
  const isHeavy = (atom: number): boolean => molecule.atoms[atom].element !== HYDROGEN;
  const bar = reach > 8 ? 10 : 1;

  const onPointerDown = ({
    clientX: x,
    clientY: y,
    target,
    currentTarget,
    pointerId,
  }: PointerEvent): void => {
    press.current = { x, y, turn, bond: (target as Element).getAttribute('data-bond') };
    currentTarget.setPointerCapture(pointerId);
  };
  const onPointerMove = ({ clientX, clientY }: PointerEvent): void => {
    const from = press.current;
    if (!from) return;
    const [across, along] = [clientX - from.x, clientY - from.y];
    if (Math.hypot(across, along) > STEADY) from.bond = null;
    onTurn(turned(from.turn, RADIANS.perPixel * across, RADIANS.perPixel * along));
  };
  const onPointerUp = (): void => {
    if (press.current?.bond) cuts?.onPick(Number(press.current.bond));
    press.current = undefined;
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const direction = ARROWS[event.key];
    if (!direction) return;
    event.preventDefault();
    onTurn(turned(turn, RADIANS.perKey * direction[0], RADIANS.perKey * direction[1]));
  };

  return (
    <Figure
      title={title}
      toSvg={() => svg.current as SVGSVGElement}
      toTable={() => ({
        header: ['element', 'x', 'y', 'z'],
        rows: molecule.atoms.map(({ symbol }, atom) => [
          symbol,
          ...positions.subarray(3 * atom, 3 * atom + 3),
        ]),
      })}
    >
      <div
        className="molecule"
        role="application"
        aria-label={`${title}: ${molecule.name}. Drag, or press the arrow keys, to turn it.`}
        tabIndex={0}
        onPointerDown={onPointerDown}
        onPointerMove={onPointerMove}
        onPointerUp={onPointerUp}
        onPointerCancel={() => (press.current = undefined)}
        onKeyDown={onKeyDown}
      >
        <svg
          ref={svg}
          width={WIDTH}
          height={HEIGHT}
          viewBox={`${-WIDTH / 2} ${-HEIGHT / 2} ${WIDTH} ${HEIGHT}`}
          aria-hidden
        >
          {ballsAndSticks(props, projected(positions, turn, centre, scale), scale)}
          {outline && (
            <path
              d={molecule.bonds
                .filter(({ from, to }) => isHeavy(from) && isHeavy(to))
                .map(({ from, to }) => stickLines(outline[from], outline[to], 1, 0))
                .join('')}
              stroke={LINK_COLOUR}
              strokeWidth={2.5}
              strokeLinecap="round"
            />
          )}
          <g transform={`translate(${12 - WIDTH / 2},${HEIGHT / 2 - 10})`}>
            <path d={`M0,0h${bar * scale}`} stroke="currentColor" />
            <text y={-5} fontSize={12} fill="currentColor">
              {bar} Å
            </text>
          </g>
        </svg>
      </div>
      <small>{children}</small>
    </Figure>
  );
}
