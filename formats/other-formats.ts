import { squash } from './columns/headers.js';
import { fileError } from './file-error.js';

// Formats that people have and that are not read. Each is refused by name, with a way to convert it.

const withGdal = (ending: string): string =>
  `Convert it with GDAL: ogr2ogr -t_srs EPSG:4326 roads.geojson roads.${ending}`;
const GTFS =
  "it is part of a GTFS timetable, whose trips are not read. Make a CSV of from,to from each trip's consecutive rows in stop_times.txt, and import it with --cities stops.txt. The manual's page on import has a command for that.";

/** By the hexadecimal of their first bytes. */
const BINARY: readonly (readonly [RegExp, string])[] = [
  [/^ffe0046f/, 'it is an o5m map. Convert it to .osm.pbf, as "osmium cat" does.'],
  [/^d0cf11e0/, 'it is an old Excel workbook, or one with a password. Save it as xlsx or CSV.'],
  [/^0000270a/, `it is a shapefile. ${withGdal('shp')}`],
  [/^03..0[1-9a-c][01].{9}..0[0-9a-f]/, `it is a dBASE table, as in a shapefile. ${withGdal('shp')}`],
  [
    /^53514c69746520666f726d617420/,
    `it is a SQLite database or a GeoPackage. Export its tables as CSV. ${withGdal('gpkg')}`,
  ],
  [/^50415231/, "it is Parquet. Convert it with DuckDB: COPY (FROM 'roads.parquet') TO 'roads.csv'"],
];

/** By the text after any comments. */
const TEXT: readonly (readonly [RegExp, string])[] = [
  [
    /^\*(?:vertices[ \t]+\d|network\b)/i,
    `it is a Pajek network. Convert it with NetworkX: nx.write_graphml(nx.read_pajek("roads.net"), "roads.graphml")`,
  ],
  [
    /^(?:strict\s+)?(?:di)?graph\s*(?:(?:"[^"]*"|[\p{L}\p{N}_.]+)\s*)?\{/iu,
    'it is a Graphviz drawing. Convert it to GML with its tool gv2gml: gv2gml -o roads.gml roads.dot',
  ],
  [
    /^\{(?!.*"features")(?=.*"type"\s*:\s*"Topology")/s,
    `it is TopoJSON. ${withGdal('topojson').replace('-t_srs', '-a_srs')}`,
  ],
  [
    /^\{\s*"version":\s*"?0\.6"?,\s*"generator":.*"elements":\s*\[/s,
    'it is OpenStreetMap JSON. Ask for XML instead; in Overpass, with [out:xml].',
  ],
  [/^(?:<\?.*?>\s*)?<kml\b/s, `it is KML. ${withGdal('kml')}`],
  [/^(?:<\?.*?>\s*)?<gpx\b/s, `it is GPX. ${withGdal('gpx')} tracks`],
  [
    /^NAME\s*:.*^(?:NODE_COORD|EDGE_WEIGHT)_SECTION/ms,
    'it is a TSPLIB problem. Save its distances as a matrix in CSV.',
  ],
];

function refuseAny(file: string, formats: readonly (readonly [RegExp, string])[], start: string): void {
  const problem = formats.find(([pattern]) => pattern.test(start))?.[1];
  if (problem !== undefined) throw fileError(file, problem);
}

export const refuseOtherBinary = (file: string, head: Buffer): void =>
  refuseAny(file, BINARY, head.toString('hex', 0, 16));
export const refuseOtherText = (file: string, body: string): void => refuseAny(file, TEXT, body);

/** A zip archive that is no workbook, by the names of its entries. */
export function refuseOtherArchive(file: string, entries: readonly string[]): void {
  if (entries.some((name) => /(?:^|\/)stop_times\.txt$/.test(name))) throw fileError(file, GTFS);
  if (entries.some((name) => /\.shp$/i.test(name)))
    throw fileError(file, `it is a zipped shapefile. Unpack it. ${withGdal('shp')}`);
}

/** Its stops are cities like any others. */
export function refuseGtfs(file: string, headers: readonly string[]): void {
  const names = new Set(headers.map(squash));
  const tables = [
    ['tripid', 'stopid', 'stopsequence'],
    ['routeid', 'serviceid', 'tripid'],
    ['routeid', 'routetype', 'routeshortname'],
    ['shapeid', 'shapeptlat', 'shapeptsequence'],
  ];
  if (tables.some((columns) => columns.every((name) => names.has(name)))) throw fileError(file, GTFS);
}
