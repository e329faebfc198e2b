import { compressed, dataBlock, headerBlock } from '../../bench/osm-pbf.js';
import { importer } from './files.js';

/** "a=b c=d" */
export const tagsOf = (text = '') =>
  Object.fromEntries(text.split(' ').flatMap((tag) => (tag === '' ? [] : [tag.replaceAll('~', ' ').split('=')])));

/** Node 23 lies 2 hundredths of a degree north and 3 east, so neighbours are 1,112 m apart. */
export const node = (id, tags = '') => ({
  id,
  lon: (id % 10) / 100,
  lat: Math.floor(id / 10) / 100,
  tags: tagsOf(tags),
});
export const way = (id, nodes, tags = '') => ({ id, nodes, tags: { highway: 'residential', ...tagsOf(tags) } });

/** `via` is a node, or a list of ways. */
export const turn = (id, from, via, to, tags) => ({
  id,
  members: [
    ...[from].flat().map((each) => ['way', each, 'from']),
    ...(Array.isArray(via) ? via.map((each) => ['way', each, 'via']) : [['node', via, 'via']]),
    ...[to].flat().map((each) => ['way', each, 'to']),
  ],
  tags: { type: 'restriction', ...tagsOf(tags) },
});

/** Adds the nodes that its ways name, but for the missing ones. */
export function mapOf(ways, { nodes = [], relations = [], missing = [] } = {}) {
  const ids = new Set(ways.flatMap((each) => each.nodes));
  for (const id of [...missing, ...nodes.map((each) => each.id)]) ids.delete(id);
  return { nodes: [...nodes, ...[...ids].map((id) => node(id))], ways, relations };
}

export function xmlOf({ nodes = [], ways = [], relations = [] }) {
  const tags = (all = {}) => Object.entries(all).map(([k, v]) => `<tag k="${k}" v="${v}"/>`);
  const element = (name, attributes, children) => `<${name} ${attributes}>${children.join('')}</${name}>`;
  return [
    '<osm version="0.6">',
    ...nodes.map((each) => element('node', `id="${each.id}" lat="${each.lat}" lon="${each.lon}"`, tags(each.tags))),
    ...ways.map((each) =>
      element('way', `id="${each.id}"`, [...each.nodes.map((id) => `<nd ref="${id}"/>`), ...tags(each.tags)]),
    ),
    ...relations.map(({ id, members, tags: all }) =>
      element('relation', `id="${id}"`, [
        ...members.map(([type, ref, role]) => `<member type="${type}" ref="${ref}" role="${role}"/>`),
        ...tags(all),
      ]),
    ),
    '</osm>',
  ].join('\n');
}

export const PBF_HEADER = compressed('OSMHeader', headerBlock());
export const pbfOf = (map, style?) => Buffer.concat([PBF_HEADER, compressed('OSMData', dataBlock(map, style))]);

/** Imports maps into one database, each in place of the last. A run is given by its cities, as "1>2>3". */
export async function mapImporter() {
  const target = await importer();
  return async (files, options = {}) => {
    const report = await target.load(files, { replace: true, ...options });
    const graph = target.database.catalog.require('default');
    const citiesOn = (run) => [graph.roadFrom(run[0]), ...run.map((road) => graph.roadTo(road))];
    const runs = [...graph.restrictions.runs()].map((run) =>
      citiesOn([...run])
        .map((city) => graph.cities.id(city))
        .join('>'),
    );
    const { cities, roads } = target.contents();
    return { cities, roads, runs: runs.sort(), credit: graph.credit, notes: report.files.at(-1).notes.join('\n') };
  };
}

export const importedMap = async (map, options?) => (await mapImporter())(xmlOf(map), options);

/** One of everything that a reader must get right. */
export const SAMPLE_MAP = mapOf(
  [
    way(1, [11, 12, 13], 'name=Åsgatan ref=7 maxspeed=30~mph'),
    way(2, [13, 14], 'oneway=yes toll=yes'),
    way(3, [13, 23, 24, 14]),
    way(4, [14, 15, 16]),
    way(5_000_000_000, [11, 21], 'route=ferry motorcar=yes duration=00:30'),
  ],
  {
    nodes: [
      node(15, 'barrier=bollard'),
      { ...node(6_000_000_000, 'place=town name=Alby'), lon: -0.0012345, lat: 0.01 },
    ],
    relations: [turn(1, 1, 13, 3, 'restriction=no_left_turn'), turn(2, 1, [2], 4, 'restriction=only_straight_on')],
  },
);
