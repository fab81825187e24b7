// Two rings of twelve people, joined by one edge, as a user's files. A ring has one class and mostly one hobby.
export function classFiles(names = ['red', 'blue']) {
  const people = Array.from({ length: 24 }, (_, i) => ({
    id: `0${i}`,
    ring: Math.floor(i / 12),
    place: i % 12,
  }));
  const ends = people.flatMap(({ id, ring, place }) =>
    [1, 2].map((step) => `${id},0${12 * ring + ((place + step) % 12)}`),
  );
  const rows = people.map(({ id, ring, place }) =>
    [
      id,
      place % 2 ? '' : names[ring],
      30 + 10 * ring + place,
      ['chess', 'golf'][place === 5 ? 1 - ring : ring],
    ].join(),
  );
  return {
    edges: ['source,target', ...ends, '00,012'].join('\n'),
    nodes: ['id,team,age,hobby', ...rows].join('\n'),
    truth: people.map(({ id, ring }) => [id, names[ring]]),
  };
}
