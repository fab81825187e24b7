import { demoOf, type Demo } from '../demo';

const IDEA = String.raw`Each site draws its own neighbours $A_i$, and the forecaster passes messages over just those edges. No gradient passes through the graph. A draw becomes likelier when it beats the central graph $A_0$ on the same window:

$$
\nabla_\theta \approx \sum_i \big(c_i(A) - c_i(A_0)\big)\, \nabla_\theta \log p_\theta(A_i)
$$

Here $c_i$ is the error at site $i$. Subtracting $c_i(A_0)$ is the baseline, and crediting each site with its own error is the surrogate.`;

const question = 'Forecast a network of sensors';

export const graphLearningDemos: readonly Demo[] = [
  demoOf({
    question,
    id: 'sparse-graph-learning',
    title: 'Find the hidden wiring',
    blurb: 'Sparse graph learning recovers who drives whom, from thirty noisy series.',
    lead: 'Thirty simulated series follow a known filter on a graph that the method is not told. Watch the wrong edges vanish, then add or remove a true one under “The simulation”. With the true graph the mean absolute error is 0.319. “Compare the switches”, under More settings, shows what the baseline and the surrogate are worth.',
    idea: IDEA,
    source: { kind: 'catalog', id: 'short-gpvar' },
    run: {
      method: 'sparse-graph-learning',
      settings: {
        predictor: 'filter',
        mode: 'identification',
        history: 4,
        batch: 64,
        steps: 900,
        graphRate: 0.1,
        points: 24,
      },
    },
  }),
  demoOf({
    question,
    id: 'airport-graph',
    title: 'Whose delays come next?',
    blurb: 'A forecaster of airport delays chooses the few airports that each one listens to.',
    lead: 'The mean delay at 40 US airports, every three hours, forecast twelve hours ahead. The graph starts at random and is learned with the network. An edge says that one airport helps to forecast another, and not that it causes its delays.',
    idea: IDEA,
    source: { kind: 'catalog', id: 'airport-delays-long' },
    run: { method: 'sparse-graph-learning', settings: { neighbours: 3, dummies: 2, steps: 500 } },
  }),
];
