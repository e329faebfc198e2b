import { quote } from '../engine/model.js';
import type { Cost, Health } from './health.js';
import type { Problem } from './loader.js';
import type { ColumnSummary, FileSummary } from './records.js';

export interface ImportReport {
  readonly graph: string;
  readonly isDryRun: boolean;
  readonly files: readonly FileSummary[];
  readonly citiesInserted: number;
  /** Those of `citiesInserted` that no file listed. */
  readonly citiesFromEnds: number;
  readonly roadsInserted: number;
  readonly citiesUpdated: number;
  readonly roadsUpdated: number;
  /** In the graph afterwards. */
  readonly cityCount: number;
  readonly roadCount: number;
  readonly skippedCount: number;
  /** The first of them. */
  readonly skipped: readonly Problem[];
  /** About the graph rather than one file. */
  readonly warnings: readonly string[];
  readonly health: Health;
}

export function describeProblems(problems: readonly Problem[], count: number): string {
  const lines = problems.map(({ file, line, column, value, problem }) =>
    column === undefined
      ? `  ${file}, line ${line}: ${problem}`
      : `  ${file}, line ${line}, column ${quote(column)}: ${quote(value)} ${problem}`,
  );
  return [...lines, ...(count > problems.length ? [`  and ${count - problems.length} more`] : [])].join('\n');
}

/** One long header must not widen all lines. */
const MAX_WIDTH = 80;
const MAX_SHOWN_COLUMNS = 60;

export const counted = (count: number, one: string, many: string): string =>
  `${count.toLocaleString('en')} ${count === 1 ? one : many}`;
export const both = (cities: number, roads: number): string =>
  `${counted(cities, 'city', 'cities')} and ${counted(roads, 'road', 'roads')}`;

function describeColumns(columns: readonly ColumnSummary[]): string[] {
  const shown = columns.slice(0, MAX_SHOWN_COLUMNS).map((column) => ({
    ...column,
    header: column.of === undefined ? column.header : `${column.of}: ${column.header}`,
  }));
  const width = shown.reduce((widest, { header }) => Math.max(widest, Math.min(header.length, MAX_WIDTH)), 0);
  const lines = shown.map(
    ({ header, use, type }) => `  ${header.padEnd(width)}  ${use}${use.includes('property ') ? ` (${type})` : ''}`,
  );
  return columns.length > shown.length
    ? [...lines, `  and ${columns.length - shown.length} more, which --json lists`]
    : lines;
}

function describeHealth({ cityCount, roadCount, health }: ImportReport): string[] {
  const { partCount, largestPart, citiesWithoutRoads, citiesWithPosition, costs, query } = health;
  const cities = (count: number): string => counted(count, 'city', 'cities');
  const costText = ({ name, missing, negative }: Cost): string => {
    const flaws = [
      missing > 0 && `missing on ${counted(missing, 'road', 'roads')}`,
      negative > 0 && `negative on ${counted(negative, 'road', 'roads')}`,
    ];
    return flaws.some(Boolean) ? `${name} (${flaws.filter(Boolean).join(', ')})` : name;
  };
  const lines = [
    `Connected parts: ${partCount.toLocaleString('en')}${partCount > 1 ? `, the largest with ${cities(largestPart)}` : ''}`,
    `Cities without roads: ${citiesWithoutRoads.toLocaleString('en')}`,
    `Cities with a position: ${citiesWithPosition.toLocaleString('en')} of ${cityCount.toLocaleString('en')}`,
    `Numeric properties for a cost: ${costs.map(costText).join(', ') || 'none, so routes count their roads'}`,
  ];
  return [
    'The graph:',
    ...(roadCount === 0 ? ['It has no roads yet.', lines[2]] : lines).map((line) => `  ${line}`),
    ...(query === null ? [] : [`  A query to try: ${query}`]),
  ];
}

export function describeImport(report: ImportReport): string {
  const lines: string[] = [];
  for (const { file, format, encoding, columns, notes } of report.files) {
    lines.push(`${file}: ${format}${encoding ? `, ${encoding}` : ''}`);
    lines.push(...describeColumns(columns));
    for (const note of notes) lines.push(`  Note: ${note}`);
  }
  const {
    graph,
    isDryRun,
    citiesInserted,
    roadsInserted,
    citiesUpdated,
    roadsUpdated,
    cityCount,
    roadCount,
    skippedCount,
  } = report;
  if (skippedCount > 0)
    lines.push(`Skipped ${counted(skippedCount, 'row', 'rows')}:`, describeProblems(report.skipped, skippedCount));
  lines.push(
    `${isDryRun ? 'Would import' : 'Imported'} ${both(citiesInserted, roadsInserted)} into graph ${quote(graph)}.`,
  );
  if (report.citiesFromEnds > 0)
    lines.push(`Made ${counted(report.citiesFromEnds, 'city', 'cities')} from the roads' ends.`);
  if (citiesUpdated + roadsUpdated > 0) lines.push(`Updated ${both(citiesUpdated, roadsUpdated)} with the same ids.`);
  if (cityCount !== citiesInserted || roadCount !== roadsInserted)
    lines.push(`With those, it has ${both(cityCount, roadCount)}.`);
  lines.push(...report.warnings.map((warning) => `Warning: ${warning}`), ...describeHealth(report));
  if (isDryRun) lines.push('Nothing was changed (--dry-run).');
  return lines.join('\n');
}
