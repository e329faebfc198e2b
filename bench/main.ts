import { writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { Baseline } from './baseline.js';
import { chartOf } from './chart.js';
import { compareOnRoads, compareOnSmallWorld } from './comparisons.js';
import { type DimacsFiles, generateRoadLike, joinCopies, readWeights } from './dimacs-graphs.js';
import { Report, timed } from './measure.js';
import { scratchFolder, startPostgres, wayline } from './processes.js';
import { measureReplicas } from './replicas.js';
import { measureChanges } from './road-changes.js';
import { measureMaps } from './road-maps.js';
import { measurePlanning } from './road-planning.js';
import { COST, layCourse, measureHardQuestions, measureOneRoute } from './road-queries.js';
import { measureVariety } from './road-variety.js';
import { measureService } from './service.js';
import { Subject } from './subject.js';

const PARTS = ['service', 'hard', 'varied', 'planning', 'maps', 'peers', 'changes'] as const;

interface Flags {
  readonly cities?: string;
  readonly times?: string;
  readonly copies: number;
  readonly pairs: number;
  readonly cap: number;
  readonly skip: readonly (typeof PARTS)[number][];
  readonly smallWorld?: boolean;
  readonly weight?: string;
  readonly replicas?: number;
  readonly chart?: string;
}

const command = new Command('npm run bench --')
  .description('Measures Wayline on a graph, checks every answer, and compares it with the peers that are installed.')
  .argument('[roads]', 'a DIMACS .gr file; without one, a road-like graph is generated')
  .option('--cities <file>', 'its coordinates')
  .option('--times <file>', 'the same roads with travel times (default: made-up times)')
  .option('--copies <number>', 'join this many copies of the graph', Number, 1)
  .option('--pairs <number>', 'seeded random pairs', Number, 100)
  .option('--cap <seconds>', 'time for each peer and question', Number, 30)
  .addOption(new Option('--skip <parts...>', 'parts to leave out').choices(PARTS).default([]))
  .option('--small-world', 'the graph is not road-like; any importable file will do')
  .option('--weight <property>', 'the cost on such a graph (default: seeded weights)')
  .option('--replicas <seconds>', 'instead, run a mixed load on two replicas of a throwaway PostgreSQL server', Number)
  .option('--chart <file>', 'write an SVG chart')
  .parse();
const flags = command.opts<Flags>();

const folder = scratchFolder();
const report = new Report();
let files: DimacsFiles = command.args[0]
  ? { roads: command.args[0], cities: flags.cities }
  : await generateRoadLike(folder);
if (flags.copies > 1) files = await joinCopies(folder, files, flags.copies);
const database = flags.replicas ? await startPostgres() : join(folder, 'bench.db');

report.section(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}`);
const [importTime] = await timed(() =>
  wayline(
    'import',
    '--database',
    database,
    '--roads',
    files.roads,
    ...(files.cities ? ['--cities', files.cities] : []),
  ),
);
report.add('Import', importTime / 1000, 's');

if (flags.replicas) {
  report.section(`Two replicas, ${flags.replicas} s`);
  await measureReplicas(database, flags.replicas, report);
} else {
  const subject = await Subject.open(database);
  const { cities, roads } = subject.graph;
  console.log(`  ${cities.count} cities, ${roads.count} roads, ${flags.pairs} pairs`);
  if (flags.smallWorld) await compareOnSmallWorld(subject, flags.weight, flags.pairs, flags.cap, report);
  else await measureRoadNetwork(subject);
  await subject.close();
}
if (flags.chart) writeFileSync(flags.chart, chartOf(report));

async function measureRoadNetwork(subject: Subject): Promise<void> {
  const course = await layCourse(new Baseline(subject.graph, COST), flags.pairs);
  const runs = (part: (typeof PARTS)[number]): boolean => !flags.skip.includes(part);
  if (runs('service')) {
    report.section('The service');
    await measureService(database, subject.graph.cities, course, flags.copies > 1, report);
  }
  report.section('The engine');
  await measureOneRoute(subject, course, report);
  if (runs('hard')) await measureHardQuestions(subject, course, report);
  for (const [part, measure] of [
    ['changes', measureChanges],
    ['varied', measureVariety],
    ['maps', measureMaps],
    [
      'planning',
      (): Promise<void> => measurePlanning(subject, course, report, flags.times ? readWeights(flags.times) : undefined),
    ],
  ] as const) {
    if (!runs(part)) continue;
    const unchanged = subject.catalog;
    await measure(subject, course, report);
    subject.catalog = unchanged;
    await subject.engine.prepare(unchanged, { cost: COST }, subject.startRun());
  }
  if (runs('peers')) {
    report.section('The peers');
    await compareOnRoads(subject, course, flags.cap, report);
  }
}
