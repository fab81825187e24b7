import { demoOf, type Demo } from '../demo';

export const rediscDemos: readonly Demo[] = [
  demoOf({
    id: 'redisc',
    question: 'Label the nodes of a network',
    title: 'Find the mines, one cell at a time',
    blurb: 'ReDiSC unmasks a board of Minesweeper, and each choice sees those before it.',
    lead: 'Half of this board’s cells are known to be mines or clear, and half of the clues are hidden. Drag the time back to watch ReDiSC fill in the rest, or click a cell and pin it.',
    idea: String.raw`Masked diffusion hides each label with probability $1-\alpha_t$, and a graph network learns to give the hidden ones back. To predict, it starts with everything masked, and step $t$ reveals a share

$$
\lambda_t = \frac{\alpha_{t-1}-\alpha_t}{1-\alpha_t}
$$

of what is left. The known labels are revealed first, so every guess is made in view of them. Training needs complete labellings, which the model samples for itself and keeps in a queue, ranked by validation accuracy. A plain network reads only the clues; it cannot tell that a clue’s one mine has been found already. Always answering “clear” is right 80% of the time.`,
    source: { kind: 'catalog', id: 'small-minesweeper' },
    run: {
      method: 'redisc',
      settings: {
        backbone: 'gat-sep',
        width: 32,
        heads: 2,
        dropout: 0.1,
        decay: 0,
        rate: 0.003,
        steps: 40,
        updates: 600,
        guessTemperature: 0.25,
        queueTemperature: 0.25,
      },
      baselines: ['graphsage', 'gcn'],
    },
  }),
];
