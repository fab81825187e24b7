import type { Settings } from '../../methods/method';
import { demoOf, type Demo } from './demo';

interface FilterDemo {
  method: string;
  baselines: string[];
  settings?: Settings;
  preset: string;
  knobs?: Record<string, number>;
  title: string;
  blurb: string;
  lead: string;
  /** A few sentences, the key equation, and a few more. */
  idea: [string, string, string];
}

function filterDemo(
  question: string,
  { method, baselines, settings, preset, knobs, idea: [before, equation, after], ...words }: FilterDemo,
): Demo {
  const source = {
    kind: 'files' as const,
    files: { model: { name: preset, text: JSON.stringify({ preset, knobs }) } },
  };
  return demoOf({
    ...words,
    id: method,
    question,
    idea: `${before}\n\n$$\n${equation}\n$$\n\n${after}`,
    source,
    run: { method, baselines, settings },
  });
}

const tex = String.raw;
const FLOW = tex`\frac{d\eta}{d\lambda} = -\tfrac12 P H^\top (\lambda H P H^\top + R)^{-1} H\,\eta + b(\lambda)`;

const TRACKING: FilterDemo[] = [
  {
    method: 'kalman',
    baselines: ['ekf'],
    preset: 'local-level',
    title: 'Find a level under noise',
    blurb: 'The Kalman smoother learns how much is drift and how much is noise.',
    lead: 'A level drifts, and each reading of it is noisy. The smoother uses all readings; the filter beside it uses only the past.',
    idea: [
      'For linear equations with Gaussian noise the posterior is Gaussian, and each reading corrects the prediction exactly:',
      tex`m = m^- + K\,(y - H m^-), \qquad K = P^- H^\top (H P^- H^\top + R)^{-1}`,
      'The same pass gives the likelihood, from which the two noise levels are learned. A backward pass lets later readings inform earlier states.',
    ],
  },
  {
    method: 'ekf',
    baselines: ['ukf', 'enkf'],
    preset: 'beacons',
    title: 'Locate a vehicle from two ranges',
    blurb: 'Extended, unscented and ensemble Kalman filters, with their ellipses on one map.',
    lead: 'Two beacons report only their distance to a turning vehicle. Three Gaussian filters turn that into a position.',
    idea: [
      'The extended Kalman filter replaces each equation by its tangent at the current estimate:',
      tex`h(x) \approx h(m^-) + H\,(x - m^-), \qquad H = \partial h / \partial x`,
      'Credence differentiates your equations for you. The tangent is good while the ellipse is small beside the curvature of the equations.',
    ],
  },
  {
    method: 'ukf',
    baselines: ['ekf', 'bootstrap'],
    preset: 'pendulum',
    title: 'Write your own equations',
    blurb: 'A pendulum in two lines, followed by the unscented filter. Edit them and run.',
    lead: 'Only the sideways position of a pendulum is read, yet its angle and speed are recovered. Change the equations below to make it your own system.',
    idea: [
      'The unscented filter needs no derivatives. It sends a few chosen points through the equations, and takes their mean and covariance:',
      tex`\chi_0 = m, \qquad \chi_{\pm i} = m \pm \sqrt{n + \lambda}\; L_i, \qquad P = L L^\top`,
      'That captures the curvature which a tangent misses.',
    ],
  },
  {
    method: 'enkf',
    baselines: ['ekf', 'bootstrap'],
    preset: 'sensor-network',
    knobs: { rows: 30 },
    title: 'Follow a field with an ensemble',
    blurb: 'Sixty-four sensors: the ensemble filter copes, and the particle filter collapses.',
    lead: 'A smooth field is read by an 8 × 8 grid of noisy sensors. The model is linear, so the extended Kalman filter is the exact answer here.',
    idea: [
      'Each member of the ensemble is moved toward its own perturbed copy of the reading, with a gain made from the ensemble’s covariances:',
      tex`x_i \leftarrow x_i + P_{xy}\,(P_{yy} + R)^{-1}\,(y + \varepsilon_i - h(x_i))`,
      'No member is weighted or dropped, so it keeps working in many dimensions.',
    ],
  },
  {
    method: 'bootstrap',
    baselines: ['ekf', 'ukf'],
    preset: 'nonlinear-mixture',
    knobs: { dimension: 2, noise: 1, separation: 0 },
    title: 'Keep several possibilities alive',
    blurb: 'A reading of x² cannot tell the sign. Particles can hold both.',
    lead: 'The sensors read the square of each state, so the posterior can have several peaks. Scrub through time to see the cloud.',
    idea: [
      'Particles move by the model, and are weighed by how well they explain the reading:',
      tex`x_i \sim p(x \mid x_i), \qquad w_i \leftarrow w_i\; p(y \mid x_i)`,
      'When a few hold most of the weight, all are redrawn. It is exact in the limit, but needs ever more particles as readings get sharper or more numerous.',
    ],
  },
  {
    method: 'edh',
    baselines: ['ekf', 'bootstrap'],
    preset: 'count-network',
    knobs: { side: 8, rows: 20 },
    title: 'Move particles instead of weighing them',
    blurb: 'The exact Daum–Huang flow on a grid of counters in a heavy-tailed field.',
    lead: 'Sixty-four counters record Poisson counts from a skewed field. One flow carries all particles from the prior to the posterior.',
    idea: [
      tex`The reading is switched on gradually, as pseudo-time $\lambda$ goes from 0 to 1, and the particles follow:`,
      FLOW,
      'The equations are linearised afresh at each step, at the mean of the particles.',
    ],
  },
  {
    method: 'ledh',
    baselines: ['edh', 'ekf'],
    preset: 'beacons',
    knobs: { noise: 0.15, rows: 12 },
    title: 'Watch particles flow',
    blurb: 'Each particle follows its own tangent from the prior to the posterior.',
    lead: 'Sharp ranges pull a wide cloud onto a small spot. Drag pseudo-time to watch it happen.',
    idea: [
      tex`The localised flow linearises at each particle itself, so $H$ differs from one to the next:`,
      FLOW,
      'It bends around curved readings, at the price of one factorisation per particle and step.',
    ],
  },
  {
    method: 'pfpf',
    baselines: ['edh', 'ekf', 'bootstrap'],
    settings: { particles: 300 },
    preset: 'acoustic',
    title: 'Track four targets by ear',
    blurb: 'Particle flow with exact weights, on the acoustic benchmark.',
    lead: 'Twenty-five microphones hear only the sum of four moving sources. A flow proposes where they are, and weights correct it.',
    idea: [
      'Each particle’s flow is an invertible affine map, so the density of the proposal is known and the weights are exact:',
      tex`w_i \leftarrow w_i\, \frac{p(\eta_1 \mid x_i)\; p(y \mid \eta_1)}{p(\eta_0 \mid x_i)}\, \left|\det \frac{\partial \eta_1}{\partial \eta_0}\right|`,
      'The sources sound alike, so the error is taken under the best matching of estimates to targets (OMAT).',
    ],
  },
  {
    method: 'svmc-filter',
    baselines: ['bootstrap', 'kalman'],
    settings: { particles: 200 },
    preset: 'sensor-network',
    knobs: { side: 3, rows: 60 },
    title: 'Let a filter learn where to look',
    blurb: 'A few gradient steps at each reading teach the particles where to land.',
    lead: 'The filter starts as a bootstrap filter, and improves its own proposal as readings come. Watch the effective sample size climb, or set the gradient steps to 0.',
    idea: [
      tex`A proposal $r$ draws each particle, which then gets the weight $w = p(y \mid x)\, p(x \mid x') / r(x \mid x', y)$. Before the real draw, a few particles at a time raise`,
      tex`\log \textstyle\sum_{i=1}^{L} w_i`,
      'by gradient ascent. That is a lower bound on the evidence, which is tight when the proposal is the best one. No derivative of the model has to be written down.',
    ],
  },
];

const MIXTURES: FilterDemo[] = [
  {
    method: 'ekf-gmm',
    baselines: ['ekf'],
    preset: 'linear-mixture',
    knobs: { dimension: 20 },
    title: 'See through a switching bias',
    blurb: 'A Kalman filter for each story about the noise.',
    lead: 'At each step all sensors share one of three biases. A filter that treats this as ordinary noise is far worse.',
    idea: [
      'The Gaussian sum filter runs a Kalman update for every combination of noise components, and weighs each by its likelihood:',
      tex`\gamma_{lmn} \propto \gamma_l\, \psi_m\, \beta_n\; \mathcal N\big(y - \zeta_n - h(\bar\mu_{lm});\, 0,\, S\big)`,
      'Only the heaviest few are kept.',
    ],
  },
  {
    method: 'pf-gmm',
    baselines: ['ekf-gmm', 'ledh'],
    settings: { particles: 50 },
    preset: 'nonlinear-mixture',
    knobs: { dimension: 6, rows: 30 },
    title: 'A flow for every mode',
    blurb: 'Each component of the noise gets its own cloud of particles.',
    lead: 'Non-linear readings with a switching bias. Particles are coloured by the bias that their cloud assumes.',
    idea: [
      'Kalman filters give each component its covariance and its weight. Its mean comes from a cloud that flows toward the reading without that component’s bias:',
      tex`\hat x = \sum_{l,n} \gamma_{ln}\; \mathrm{mean}\big(\mathrm{flow}(\eta_l;\; y - \zeta_n,\, R_n)\big)`,
      'One flow with the averaged noise, the localised flow beside it, cannot tell bias from state.',
    ],
  },
  {
    method: 'pfpf-gmm',
    baselines: ['ekf-gmm', 'ledh'],
    preset: 'nonlinear-mixture',
    knobs: { dimension: 12, rows: 30 },
    title: 'Sample the switches too',
    blurb: 'Each particle draws its own noise components, then flows.',
    lead: 'The same switching system, with exact importance weights on the state and on both switches.',
    idea: [
      tex`Each particle draws a process component $m$ and a bias $n$, and flows under them:`,
      tex`w_i \leftarrow w_i\, \frac{\mathcal N(x_i; a_m, Q_m)\; \mathcal N(y; h(x_i) + \zeta_n, R_n)}{\mathcal N(\eta_0; a_m, Q_m)}\, |\det|`,
      'Most particles guess the switches wrong, so a low effective sample size is normal here.',
    ],
  },
  {
    method: 'smcmc-flow',
    baselines: ['ekf-gmm', 'bootstrap'],
    settings: { particles: 200 },
    preset: 'linear-mixture',
    knobs: { dimension: 8, rows: 30 },
    title: 'Filter with a Markov chain',
    blurb: 'No weights at all: flow proposals and Hamiltonian moves at every step.',
    lead: 'A Metropolis chain samples each step’s posterior. Set the flow to none, and watch the first acceptance rate fall.',
    idea: [
      tex`The chain holds a sample $u$ of the previous step and a new state $x$:`,
      tex`\pi(u, x) \propto p(x \mid u)\; p(y \mid x)`,
      tex`It proposes both through a flow, then a new $u$ alone, then a new $x$ by Hamiltonian dynamics that follow the posterior’s local scale.`,
    ],
  },
];

export const seriesDemos: readonly Demo[] = [
  ...TRACKING.map((demo) => filterDemo('Track something hidden', demo)),
  ...MIXTURES.map((demo) => filterDemo('Track through noise that switches', demo)),
  demoOf({
    id: 'structural',
    question: 'Learn how a system moves',
    title: 'Split a series into trend and season',
    blurb: 'Six decades of CO₂ at Mauna Loa, taken apart and forecast.',
    lead: 'The last tenth of the record is hidden and forecast from the rest. Turn components on and off below.',
    source: { kind: 'catalog', id: 'mauna-loa-co2' },
    run: { method: 'structural' },
    idea: tex`The series is a sum of parts, each of which drifts by its own noise:

$$
y_t = \text{trend}_t + \text{season}_t + \text{cycle}_t + \text{autoregression}_t + \beta^\top u_t + \varepsilon_t
$$

Together they are one linear state-space model, so the Kalman filter gives the likelihood from which their variances are learned. If the parts suffice, the innovations look like plain noise.`,
  }),
];
