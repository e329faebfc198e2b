import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { type Position, shapeOf } from '../engine/graphs.js';
import type { ImportReport } from '../formats/report.js';
import { brief, median, medianTime, Report, seededRandom, timed } from './measure.js';
import { generateExtract } from './osm-extract.js';
import { Routino } from './peers/routino.js';
import { projectFile, Server, scratchFolder } from './processes.js';
import { Subject } from './subject.js';

type Trip = readonly [from: Position, to: Position];

const PRINT_PEAK = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';
const ROUTE =
  'query ($from: PointInput, $to: PointInput) { paths(fromPoint: $from, toPoint: $to, cost: "distance") { cost geometry } }';
const REPEATS = 3;
/** Routino keeps whole metres between nodes, and reads some tags in another way. */
const TOLERANCE = 0.03;

const command = new Command('npm run bench:osm --')
  .description('Measures the import of OpenStreetMap, and compares Wayline with Routino if that is installed.')
  .argument('[extract]', 'an .osm.pbf file; without one, two generated towns are imported, one ten times the other')
  .option('--junctions <number>', 'in the smaller town', Number, 10_000)
  .option('--pairs <number>', 'seeded random pairs of points', Number, 200)
  .parse();
const flags = command.opts<{ junctions: number; pairs: number }>();
const report = new Report();
report.section(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}`);
await (command.args[0] ? compareWithRoutino(command.args[0]) : measureGrowth());

/** The whole command, into a new SQLite file, which it returns. The figures are medians. */
async function measureImport(name: string, extract: string, repeats: number): Promise<string> {
  const runs: { seconds: number; megabytes: number; database: string; imported: ImportReport }[] = [];
  while (runs.length < repeats) {
    const database = join(scratchFolder(), 'map.db');
    const args = [
      '--import',
      PRINT_PEAK,
      projectFile('dist/server/wayline.js'),
      'import',
      extract,
      '--json',
      '--database',
      database,
    ];
    const [milliseconds, output] = await timed(() => execFileSync(process.execPath, args, { encoding: 'utf8' }));
    const [imported, kilobytes] = output.split('\n');
    runs.push({
      seconds: milliseconds / 1000,
      megabytes: Number(kilobytes) / 1024,
      database,
      imported: JSON.parse(imported),
    });
  }
  const [{ imported, database }] = runs;
  report.add(
    `${name}: file`,
    statSync(extract).size / 2 ** 20,
    'MB',
    `${imported.cityCount} cities, ${imported.roadCount} roads`,
  );
  report.add(`${name}: import`, median(runs.map(({ seconds }) => seconds)), 's');
  report.add(`${name}: peak memory`, median(runs.map(({ megabytes }) => megabytes)), 'MB');
  report.add(`${name}: database`, statSync(database).size / 2 ** 20, 'MB');
  return database;
}

async function measureGrowth(): Promise<void> {
  // The first shows what the process takes by itself.
  for (const [name, junctions] of [
    ['Empty', 4],
    ['Small', flags.junctions],
    ['Large', 10 * flags.junctions],
  ] as const) {
    const extract = join(scratchFolder(), 'town.osm.pbf');
    generateExtract(extract, Math.round(Math.sqrt(junctions)));
    await measureImport(name, extract, name === 'Large' ? 1 : REPEATS);
  }
  for (const figure of ['file', 'import', 'peak memory']) {
    const [empty, small, large] = ['Empty', 'Small', 'Large'].map((name) => report.valueOf(`${name}: ${figure}`));
    report.add(`Growth of the ${figure}, beyond the empty town's`, (large - empty) / (small - empty), 'times');
  }
}

async function compareWithRoutino(extract: string): Promise<void> {
  const database = await measureImport('Wayline', extract, REPEATS);
  const trips = await randomTrips(database);
  const server = await Server.start(database);
  const [preparing] = await timed(() => server.data('mutation { prepare(cost: "distance") { name } }'));
  report.add('Wayline: prepare', preparing / 1000, 's');
  const request = (trip: Trip): object => {
    const [from, to] = trip.map(([longitude, latitude]) => ({ longitude, latitude }));
    return { query: ROUTE, variables: { from, to } };
  };
  const lengths = new Map<Trip, number | undefined>();
  for (const trip of trips) {
    const { data, errors } = await server.send<{ paths: { cost: number }[] }>(request(trip));
    if (errors) throw new Error(errors[0].message);
    lengths.set(trip, data.paths[0]?.cost);
  }
  const routed = [...lengths.values()].filter((metres) => metres !== undefined).length;
  const routeTime = await medianTime(trips, (trip) => server.post(request(trip)));
  report.add('Wayline: a route with its shape, over HTTP', routeTime, 'ms', `${routed} of ${trips.length} found`);
  await server.stop();

  if (!Routino.isInstalled()) return void console.log('  Routino is not installed.');
  const routino = new Routino();
  report.add(
    'Routino: import',
    (await medianTime(Array(REPEATS).fill(extract), (file) => routino.import(file))) / 1000,
    's',
  );
  const ratios: number[] = [];
  const peerTime = await medianTime(
    trips,
    (trip) => routino.metres(...trip),
    (metres, trip) => metres !== undefined && ratios.push(metres / (lengths.get(trip) ?? Infinity)),
  );
  report.add(
    'Routino: a route with its shape, as a process',
    peerTime,
    'ms',
    `${ratios.length} of ${trips.length} found`,
  );
  report.add(
    'Routino: the same from a point to itself',
    await medianTime(trips, ([from]) => routino.metres(from, from)),
    'ms',
  );
  const agreeing = ratios.filter((ratio) => Math.abs(ratio - 1) <= TOLERANCE).length;
  report.add(
    `Lengths that agree within ${100 * TOLERANCE}%`,
    agreeing,
    '',
    `Routino's median is ${brief(median(ratios))} of Wayline's`,
  );
}

/** Between points on random roads of the network. */
async function randomTrips(database: string): Promise<Trip[]> {
  const subject = await Subject.open(database);
  const { graph } = subject;
  const random = seededRandom(1);
  const point = (): Position => {
    const road = random(graph.roads.slotCount);
    if (graph.roads.value(road, 'cut_off') || graph.roads.value(road, 'stub')) return point();
    const [a, b] = shapeOf(graph, road) as Position[];
    return [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
  };
  const trips = Array.from({ length: flags.pairs }, (): Trip => [point(), point()]);
  await subject.close();
  return trips;
}
