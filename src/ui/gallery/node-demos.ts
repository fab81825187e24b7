import { demoOf, type Demo } from './demo';

interface NodeDemo {
  id: string;
  title: string;
  blurb: string;
  lead: string;
  data: string;
  method: string;
  idea: string;
}

const NODE_METHODS = ['graph-dgmrf', 'label-propagation', 'igmrf'];

function nodeDemo({ data, method, ...words }: NodeDemo): Demo {
  const run = { method, baselines: NODE_METHODS.filter((other) => other !== method) };
  return demoOf({
    ...words,
    question: 'Fill in values on a network',
    source: { kind: 'catalog', id: data },
    run,
  });
}

const DGMRF_IDEA = String.raw`A deep Gaussian Markov random field passes the unknown values $x$ through a few linear graph layers, and asks that what comes out be plain noise:

$$
h \leftarrow \alpha D^{\gamma} h + \alpha\rho\, D^{\gamma-1} A\, h + b, \qquad g(x) = Gx + c \sim \mathcal N(0, I)
$$

$A$ holds the edges and $D$ the degrees. With $\rho$ near $-1$, a layer asks each node to resemble its neighbours. Training chooses four numbers per layer, and the noise $\sigma$, to make the observed values likely. The posterior is then Gaussian with precision $G^\top G + \mathrm{diag}(\text{observed})/\sigma^2$, so hiding a value takes only a new linear solve.`;

export const nodeDemos: readonly Demo[] = [
  nodeDemo({
    id: 'graph-dgmrf',
    title: 'Fill in the missing half of a map',
    blurb: 'A deep GMRF learns how unemployment varies between neighbouring counties.',
    lead: 'Half of these US counties have their unemployment rate hidden. A deep GMRF estimates each from the rest, and says how sure it is.',
    data: 'us-unemployment',
    method: 'graph-dgmrf',
    idea: `${DGMRF_IDEA}\n\nCounties all have about six neighbours, so the simple baselines do as well here. The learned layers pay off on uneven networks such as [Wikipedia’s links](#demo=chameleon).`,
  }),
  nodeDemo({
    id: 'chameleon',
    title: 'Estimate traffic on Wikipedia',
    blurb: 'The paper’s benchmark, where neighbours mislead the baselines. It downloads 350 kB from GitHub.',
    lead: 'Pages about chameleons, joined by their links, with the paper’s half of the visit counts hidden. Try three or five layers.',
    data: 'wikipedia-chameleon',
    method: 'graph-dgmrf',
    idea: DGMRF_IDEA,
  }),
  nodeDemo({
    id: 'igmrf',
    title: 'Smooth a habitat map',
    blurb:
      'The intrinsic GMRF, the classic model of spatial statistics, on the range of the white-tailed deer.',
    lead: 'The share of each county where white-tailed deer can live, with half of it hidden. An intrinsic GMRF fills it in with two learned numbers.',
    data: 'us-deer-habitat',
    method: 'igmrf',
    idea: String.raw`The prior penalises each difference across an edge, and nothing else:

$$
p(x) \propto \exp\Big(-\frac{\kappa}{2} \sum_{i \sim j} A_{ij}\,(x_i - x_j)^2\Big), \qquad y_i = x_i + \mathcal N(0, \sigma^2)
$$

The smoothness $\kappa$ and the noise $\sigma$ maximise the likelihood of the observed values. The error bars widen with the distance from the nearest of them.`,
  }),
  nodeDemo({
    id: 'label-propagation',
    title: 'Average the neighbours',
    blurb: 'Label propagation, the baseline that every graph model should beat, on the range of the robin.',
    lead: 'The share of each county where American robins live all year, with half of it hidden. Each hidden county takes the mean of its neighbours.',
    data: 'us-robin-habitat',
    method: 'label-propagation',
    idea: String.raw`Observed nodes keep their values, and one linear solve makes every hidden node the mean of its neighbours:

$$
x_i = \frac{\sum_j A_{ij}\, x_j}{\sum_j A_{ij}}
$$

The method has no uncertainty of its own. Its one error bar, the same everywhere, is its error in cross-validation on the observed values.`,
  }),
];
