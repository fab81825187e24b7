import type { RunCell } from '../../../notebook/document';
import { demoOf, type Demo } from '../demo';

interface BgcnDemo {
  id: string;
  title: string;
  blurb: string;
  lead: string;
  idea: string;
  method?: string;
  settings?: RunCell['settings'];
}

function onCommunities({ method, settings = {}, ...words }: BgcnDemo): Demo {
  return demoOf({
    ...words,
    question: 'Label the nodes of a network',
    source: { kind: 'catalog', id: 'communities' },
    run: { method: method ?? words.id, settings, baselines: ['gcn', 'label-spreading'] },
  });
}

export const bgcnDemos: readonly Demo[] = [
  onCommunities({
    id: 'bgcn-mmsbm',
    title: 'Find the links that should not be there',
    blurb: 'A Bayesian GCN treats the graph as one draw from a block model.',
    lead: 'Four communities, eight known members of each, and some links that lead astray. A block model says which links it doubts, and the network averages over graphs that might have been. Click a node to attack it.',
    idea: String.raw`Each node $a$ has shares $\pi_a$ in the communities. Two nodes link with chance $\beta_k$ if both act as members of community $k$, and with a small chance $\delta$ otherwise:

$$
p(a \sim b) = \delta + \sum_k (\beta_k - \delta)\, \pi_{ak}\, \pi_{bk}
$$

A plain GCN gives the first shares, and gradient ascent fits them to the observed links. The network then trains on a new graph from this model in each epoch, and its predictions on those graphs are averaged. These data were planted by a block model, so they suit it well.`,
  }),
  onCommunities({
    id: 'bgcn-np',
    title: 'Learn a better graph',
    blurb: 'A Bayesian GCN trains on a denser graph, learned from the features, links and labels.',
    lead: 'Most of these nodes have only a few links. The method learns a weighted graph about ten times as dense, so that each known label teaches more. Compare the two adjacency matrices.',
    idea: String.raw`Two nodes are far apart, by $D_{ij}$, if a graph auto-encoder embeds them far apart, or if the classes around them differ. The most probable graph $A \ge 0$ puts its weight on near pairs, leaves no node alone, and spreads out:

$$
\min_A \; \sum_{ij} A_{ij} D_{ij} \;-\; \alpha \sum_i \log \sum_j A_{ij} \;+\; \beta \lVert A \rVert_F^2
$$

The network trains on that graph, and then predicts on the observed one.`,
  }),
  onCommunities({
    id: 'bgcn-copy',
    title: 'Borrow another node’s neighbours',
    blurb: 'A Bayesian GCN draws new graphs by copying links within each class.',
    lead: 'Only 32 of these nodes have a known class. In each epoch every node borrows the neighbours of another that seems to share its class, so those few labels are seen in many surroundings.',
    idea: String.raw`A plain GCN gives each node a class $c_i$. Node $i$ then takes the observed neighbours of a node $\zeta_i$, which is itself with a small chance $\varepsilon$:

$$
p(\zeta_i = j) = \varepsilon\, [j = i] + (1 - \varepsilon)\, \frac{[c_j = c_i]}{\#\{k : c_k = c_i\}}
$$

Nothing has to be fitted, and hubs stay hubs. The network trains on these graphs, and its predictions on the observed graph are averaged over the last epochs.`,
  }),
  onCommunities({
    id: 'bgcn-attack',
    method: 'bgcn-mmsbm',
    settings: { width: 16, attackTargets: 10, memberships: 'mixed' },
    title: 'Attack a node’s links',
    blurb: 'Rewire a node to other classes, train again, and see whose answer survives.',
    lead: 'Ten nodes are attacked in turn: most of a node’s links are moved to other communities, and training starts again. The lines show how far its true class leads, before and after, in a plain GCN and in a Bayesian one.',
    idea: String.raw`A target of degree $d$ loses $\lceil (d+2)/2 \rceil$ links and gains as many to other classes. Its margin is

$$
p(\text{true class}) - \max_{c \,\ne\, \text{true}} p(c)
$$

A GCN averages over the false neighbours. The block model draws the node’s links afresh from its mixed memberships, which leaves more of the say to its own words. These nodes’ words say little, so the two networks end about level. On Citeseer the block model saves far more targets than the GCN does. With hard memberships it does not: the node is put wholly in the wrong community.`,
  }),
];
