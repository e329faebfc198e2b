import type { Task } from '../../engine/graphs.js';
import { quote } from '../../engine/model.js';
import { fileError } from '../file-error.js';
import { paced } from '../input/pace.js';
import type { ImportOptions } from '../options.js';
import { BadRow, type Part, type Sink } from '../records.js';
import { Arrays } from './arrays.js';
import type { MapFile } from './elements.js';
import { Extract } from './extract.js';
import { findLinks } from './links.js';
import { MapRows } from './map-rows.js';
import { Network } from './network.js';
import { Omissions } from './omissions.js';
import { assignPlaces } from './places.js';
import { PROFILES, type Profile } from './profiles.js';

const CREDIT = '© OpenStreetMap contributors, ODbL (https://www.openstreetmap.org/copyright)';

/** The files of one import are read as one map, so that neighbouring extracts join. The last part reports on all. */
export function mapParts(files: readonly MapFile[], options: ImportOptions): Part[] {
  const { input, summary } = files[files.length - 1];
  if (options.twoWay || options.oneWay)
    throw fileError(input.name, "its tags give each road's direction. Leave out --two-way and --one-way.");
  const profile = PROFILES[options.profile ?? 'car'];
  const omissions = new Omissions();
  let rows: MapRows;
  const add = (task: Task<void>): Promise<void> =>
    paced(task).catch((error: unknown) => {
      throw error instanceof BadRow ? fileError(input.name, `${quote(error.value)} ${error.message}.`) : error;
    });
  const readCities = async (sink: Sink): Promise<void> => {
    const arrays = new Arrays(input.budget.heap);
    const network = await paced(
      Network.build(await Extract.read(files, profile, arrays, omissions), arrays, omissions),
    );
    if (network.stretchCount === 0) throw fileError(input.name, whyNoRoads(profile, omissions));
    const links = await paced(findLinks(network, arrays));
    rows = new MapRows(network, links, await paced(assignPlaces(network, links, arrays, omissions)), arrays);
    sink.addCredit(CREDIT);
    await add(rows.addCities(sink));
  };
  const readRoads = (sink: Sink): Promise<void> => add(rows.addRoads(sink, (share) => input.showProgress(share)));
  const readRestrictions = async (sink: Sink): Promise<void> => {
    await add(rows.addRestrictions(sink, omissions));
    summary.notes.push(`Read with --profile ${profile.name}.`, ...rows.describe(), ...omissions.describe(), CREDIT);
  };
  return [
    ...files.slice(0, -1).map((file) => ({ summary: file.summary })),
    { summary, readCities, readRoads, readRestrictions },
  ];
}

function whyNoRoads({ name }: Profile, omissions: Omissions): string {
  if (omissions.has('wayOutside'))
    return 'it has roads, but not their nodes. Export it with them; in Overpass, put "(._;>;);" before "out".';
  if (omissions.has('wayKind') || omissions.has('wayAccess'))
    return `none of its ways is open to --profile ${name}. Choose another profile or extract.`;
  return 'it has no way with a highway tag that can be used. It may be cut short, or have been filtered.';
}
