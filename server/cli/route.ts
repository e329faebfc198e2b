import { Command, InvalidArgumentError, Option } from 'commander';
import type { PathsRequest, Point } from '../../engine/engine.js';
import type { Graph } from '../../engine/graphs.js';
import { type Limits, quote, SELECTORS, WaylineError } from '../../engine/model.js';
import { addQueryLimits, databaseOption, jsonObject, wholeNumber, withDatabase } from './options.js';
import { print, printError } from './terminal.js';

type Budget = NonNullable<PathsRequest['budgets']>[number];
type Follow = NonNullable<PathsRequest['follow']>[number];

interface Flags extends Partial<Limits>, Omit<PathsRequest, 'from' | 'to' | 'budgets'> {
  readonly database: string;
  readonly radius?: number;
  readonly budget?: Budget[];
  readonly format: 'itinerary' | 'json' | 'geojson';
}

const POINT = /^\s*[-+]?\d+(?:\.\d*)?\s*,\s*[-+]?\d+(?:\.\d*)?\s*$/;
const DIRECTIONS = ['OUTBOUND', 'INBOUND', 'ANY'];
const count = wholeNumber((value) => (value >= 0 ? undefined : 'must be a whole number from 0 up'));

function number(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

/** A value of a GraphQL enum, in any case and with dashes or underscores. */
function choice(flags: string, description: string, values: readonly string[]): Option {
  return new Option(flags, description).choices(values).argParser((text) => {
    const value = text.toUpperCase().replaceAll('-', '_');
    if (!values.includes(value)) throw new InvalidArgumentError(`It must be one of ${values.join(', ')}.`);
    return value;
  });
}

function repeated<Item>(parse: (text: string) => Item): (text: string, earlier?: Item[]) => Item[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}

function parseBudget(text: string): Budget {
  const [, sum, max, resetAt] = /^(.+?)<=\s*([-+.\de]+)\s*(?:\breset at\b(.+))?$/is.exec(text) ?? [];
  if (sum === undefined)
    throw new InvalidArgumentError('Write it as "toll <= 20" or "distance <= 400 reset at charger".');
  return { sum: sum.trim(), max: number(max), resetAt: resetAt?.trim() };
}

function parseFollow(text: string): Follow {
  const [, label = text, direction] = /^(.+):(outbound|inbound|any)$/is.exec(text) ?? [];
  return { label, direction: direction?.toUpperCase() as Follow['direction'] };
}

export function routeCommand(): Command {
  const command = new Command('route')
    .description('plan a trip, with the arguments of the GraphQL field `paths` as flags')
    .argument('<from>', "a city's id or name, or a point as LATITUDE,LONGITUDE")
    .argument('[to]', 'the same; leave it out for every city, or those of --to-filter, nearest first')
    .addOption(databaseOption())
    .option('--graph <name>', 'the graph', 'default')
    .option('--cost <expression>', 'such as "distance + 2 * toll"; without it each road costs 1')
    .option('--default-cost <number>', 'replaces a cost that is null or no number', number)
    .option('--parameters <json>', 'values for $name in the expressions, as a JSON object', jsonObject)
    .addOption(choice('--selector <name>', 'which paths to take', Object.keys(SELECTORS)))
    .option('-k, --k <number>', 'how many paths or groups', count)
    .addOption(choice('--mode <mode>', 'what a path may repeat', ['WALK', 'TRAIL', 'SIMPLE', 'ACYCLIC']))
    .addOption(choice('--direction <direction>', 'which way to follow roads', DIRECTIONS))
    .option('--follow <label[:direction]>', 'a road label to follow; repeat it for more', repeated(parseFollow))
    .option('--via <city-or-point>', 'a stop; repeat it for more', repeated(String))
    .addOption(choice('--via-order <order>', 'the order of the stops', ['GIVEN', 'BEST']))
    .option('--avoid <city>', 'a city not to pass; repeat it for more', repeated(String))
    .option('--radius <metres>', 'how far a point may be from a road (default: 1000)', number)
    .option('--avoid-area <geojson>', 'a Polygon or MultiPolygon whose roads are closed', jsonObject)
    .option('--ignore-restrictions', 'search as if the graph had none')
    .option('--road-filter <condition>', 'what every road must meet')
    .option('--city-filter <condition>', 'what the cities between the ends must meet')
    .option('--to-filter <condition>', 'what the last city must meet')
    .option('--min-hops <number>', 'the fewest roads', count)
    .option('--max-hops <number>', 'the most roads', count)
    .option('--max-cost <number>', 'leave out paths that cost more', number)
    .option(
      '--budget <bound>',
      '"toll <= 20" or "distance <= 400 reset at charger"; repeat it for more',
      repeated(parseBudget),
    )
    .option('--trade-off <expression>', 'for PARETO: the sum to weigh against the cost')
    .option('--max-stretch <number>', 'for ALTERNATIVES: the highest cost, as a multiple of the best', number)
    .option('--max-overlap <number>', 'for ALTERNATIVES: the most that is shared, as a share of the best cost', number)
    .option('--offset <number>', 'paths to skip', count)
    .option('--limit <number>', 'the most paths to print', count)
    .addOption(
      new Option('--format <format>', 'what to print').choices(['itinerary', 'json', 'geojson']).default('itinerary'),
    )
    .addOption(new Option('--json', 'short for --format json').implies({ format: 'json' }).conflicts('geojson'))
    .addOption(new Option('--geojson', 'short for --format geojson').implies({ format: 'geojson' }));
  return addQueryLimits(command).action(run);
}

/** An id comes before a name. What is neither stays, for the engine to refuse. */
function idOf(text: string, { cities }: Graph): string {
  if (cities.find(text) >= 0) return text;
  const [wanted, ids]: [string, string[]] = [text.toLowerCase(), []];
  for (let slot = 0; slot < cities.slotCount; slot++) {
    const name = cities.has(slot) ? cities.value(slot, 'name') : null;
    if (typeof name === 'string' && name.toLowerCase() === wanted) ids.push(cities.id(slot));
  }
  if (ids.length < 2) return ids[0] ?? text;
  const some = ids.slice(0, 5).map((id) => quote(id));
  throw new WaylineError(
    'BAD_USER_INPUT',
    `${ids.length} cities are named ${quote(text)}. Give an id, such as ${some.join(', ')}.`,
  );
}

async function run(from: string, to: string | undefined, flags: Flags): Promise<void> {
  const [{ Engine }, outputs] = await Promise.all([import('../../engine/engine.js'), import('./route-output.js')]);
  const engine = new Engine({ limits: flags, autoPrepareCities: Infinity });
  await withDatabase(flags.database, false, async ({ catalog }) => {
    const graph = catalog.require(flags.graph ?? 'default');
    const isPoint = (text: string | undefined): boolean =>
      text !== undefined && POINT.test(text) && graph.cities.find(text) < 0;
    const pointOf = (text: string): Point => {
      const [latitude, longitude] = text.split(',').map(Number);
      return { latitude, longitude, radius: flags.radius };
    };
    const ids = (texts: readonly string[] | null | undefined): string[] | undefined =>
      texts?.map((text) => idOf(text, graph));
    if (flags.via?.some(isPoint) && !flags.via.every(isPoint))
      throw new WaylineError('BAD_USER_INPUT', 'The stops of --via are either all cities or all points.');
    const request = {
      ...flags,
      ...(isPoint(from) ? { fromPoint: pointOf(from) } : { from: ids([from]) }),
      ...(to === undefined ? {} : isPoint(to) ? { toPoint: pointOf(to) } : { to: ids([to]) }),
      ...(flags.via?.some(isPoint) ? { via: null, viaPoints: flags.via.map(pointOf) } : { via: ids(flags.via) }),
      avoid: ids(flags.avoid),
      budgets: flags.budget,
    };
    const search = engine.startRun();
    const paths = await engine.paths(catalog, request, search);
    for (const { message } of search.warnings) printError(`warning: ${message}`);
    if (paths.length > 0 || flags.format !== 'itinerary') print(outputs[flags.format](paths));
    if (paths.length > 0) return;
    const noPath = await engine.whyNoPath(catalog, request, engine.startRun());
    (flags.format === 'itinerary' ? print : printError)(
      noPath ? `No path (${noPath.reason}). ${noPath.advice}` : 'No path on this page.',
    );
  });
}
