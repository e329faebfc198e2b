import { brief, type Report } from './measure.js';

const BARS: readonly (readonly [label: string, figure: string, isOwn: boolean])[] = [
  ['Wayline', 'One route, unpacked', true],
  ['Wayline, all cheapest', 'All cheapest', true],
  ['Wayline, 10 cheapest', '10 cheapest, loopless', true],
  ['Wayline, 100 x 100 matrix', '100 x 100 matrix', true],
  ['Wayline, unprepared', 'One route, unprepared', true],
  ['Plain Dijkstra', 'Plain one-way Dijkstra on typed arrays (D)', false],
  ...['igraph', 'ngraph.path', 'graphology', 'pgRouting'].map((name) => [name, `One route: ${name}`, false] as const),
];

const [LEFT, TOP, ROW, DECADE, LOWEST_POWER, DECADES] = [190, 44, 26, 82, -2, 6];

/** Median times as dots on a logarithmic scale. */
export function chartOf(report: Report): string {
  const rows = BARS.map(([label, figure, isOwn]) => ({ label, isOwn, value: report.valueOf(figure) }))
    .filter(({ value }) => value > 0)
    .sort((a, b) => a.value - b.value);
  const x = (value: number): number => Math.round(LEFT + DECADE * (Math.log10(value) - LOWEST_POWER));
  const [width, bottom] = [LEFT + DECADE * DECADES + 70, TOP + ROW * rows.length];
  const grid = Array.from({ length: DECADES + 1 }, (_, index) => 10 ** (LOWEST_POWER + index)).map(
    (value) =>
      `<path d="M${x(value)} ${TOP}V${bottom}" stroke="#ddd"/><text x="${x(value)}" y="${bottom + 18}" text-anchor="middle" fill="#555">${brief(value)}</text>`,
  );
  const dots = rows.map(({ label, value, isOwn }, index) => {
    const y = TOP + ROW * index + ROW / 2;
    const name = `<text x="${LEFT - 12}" y="${y + 4}" text-anchor="end">${label}</text>`;
    return `${name}<circle cx="${x(value)}" cy="${y}" r="6" fill="${isOwn ? '#0b63ce' : '#777'}"/><text x="${x(value) + 11}" y="${y + 4}">${brief(value)} ms</text>`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${bottom + 30}" font-family="sans-serif" font-size="13">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    '<text x="12" y="24" font-weight="bold">Median milliseconds for one cheapest route, unless stated (logarithmic scale)</text>',
    ...grid,
    ...dots,
    '</svg>\n',
  ].join('\n');
}
