import fc from 'fast-check';

/** By the text of the argument. */
export const SUMS = {
  open: ({ open }) => open,
  1: () => 1,
  'open / 10.0': ({ open }) => open / 10,
  'CASE WHEN open > 2 THEN open END': ({ open }) => (open > 2 ? open : 0),
};
export const sumAlong = (text, { steps }) =>
  steps.reduce((sum, { properties, share = 1 }) => sum + share * SUMS[text](properties), 0);
export const budget = fc
  .record({
    sum: fc.constantFrom(...Object.keys(SUMS)),
    max: fc.nat(7),
    resetAt: fc.constantFrom(undefined, undefined, undefined, 'rank > 1'),
  })
  .map((given) => ({ ...given, max: given.sum.includes('/') ? given.max / 10 : given.max }));

export function keeps(graph, budgets, { steps }) {
  return (budgets ?? []).every(({ sum: text, max, resetAt }) => {
    let used = 0;
    return steps.every(({ to, properties, share = 1, endsShort }) => {
      used += share * SUMS[text](properties);
      const isWithin = used <= max + 1e-9;
      if (resetAt && !endsShort && graph.cities[to].rank > 1) used = 0;
      return isWithin;
    });
  });
}
