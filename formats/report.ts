import { quote } from '../engine/model.js';
import type { Problem } from './loader.js';
import type { FileSummary } from './records.js';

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

const counted = (count: number, one: string, many: string): string =>
  `${count.toLocaleString('en')} ${count === 1 ? one : many}`;
const both = (cities: number, roads: number): string =>
  `${counted(cities, 'city', 'cities')} and ${counted(roads, 'road', 'roads')}`;

export function describeImport(report: ImportReport): string {
  const lines: string[] = [];
  for (const { file, format, encoding, columns, notes } of report.files) {
    lines.push(`${file}: ${format}${encoding ? `, ${encoding}` : ''}`);
    const width = columns.reduce((widest, { header }) => Math.max(widest, Math.min(header.length, MAX_WIDTH)), 0);
    for (const { header, use, type } of columns)
      lines.push(`  ${header.padEnd(width)}  ${use}${use.includes(' ') && use !== 'left out' ? ` (${type})` : ''}`);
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
  if (isDryRun) lines.push('Nothing was changed (--dry-run).');
  return lines.join('\n');
}
