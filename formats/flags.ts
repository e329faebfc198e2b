import { limitFlag, quote, WaylineError } from '../engine/model.js';
import { FORMATS, type ImportOptions, PROFILE_NAMES } from './options.js';

/** `value` is how help shows it, and a list its choices. Without one, the flag is a switch. */
interface Flag {
  readonly help: string;
  readonly value?: string | readonly string[];
}

const column = (holds: string): Flag => ({
  value: 'column',
  help: `the column with ${holds}, by header or number; "cities:" or "roads:" before it picks the files`,
});

/** The import options as the command line and the upload route take them. */
export const IMPORT_FLAGS: Readonly<Record<Exclude<keyof ImportOptions, 'maxMegabytes'>, Flag>> = {
  graph: { value: 'name', help: 'the graph to fill, which is created if need be (default: "default")' },
  append: { help: 'add to the graph even where it has such roads; elements with a known id are replaced' },
  replace: { help: 'replace all that the graph holds' },
  dryRun: { help: 'say what would be imported, and change nothing' },
  skipInvalid: { help: 'import the good rows, and report the bad ones' },
  twoWay: { help: 'add the road back for every road' },
  oneWay: { help: 'add no road back, even where the file calls a road undirected' },
  joinEndsOnly: { help: 'join GeoJSON lines only at their ends, and not where they share an inner point' },
  createCities: { help: "make cities from roads' unknown ends, even where the import lists cities" },
  format: { value: FORMATS, help: 'the format, instead of detecting it' },
  profile: { value: PROFILE_NAMES, help: 'who travels on an OpenStreetMap extract (default: car)' },
  encoding: { value: 'name', help: 'the text encoding, such as windows-1250' },
  delimiter: { value: 'character', help: 'what parts the cells; "tab" for a tab' },
  decimal: { value: ['point', 'comma'], help: 'the decimal sign' },
  headerLine: { value: 'number', help: 'the line of the header; 0 for none' },
  sheet: { value: 'name', help: 'the sheet of a workbook' },
  fromColumn: column("the roads' first cities"),
  toColumn: column("the roads' last cities"),
  idColumn: column('ids, or "none"'),
  nameColumn: column('names, or "none"'),
  labelColumn: column('labels, or "none"'),
  latitudeColumn: column('latitudes, or "none"'),
  longitudeColumn: column('longitudes, or "none"'),
  columnType: { value: 'column=type', help: 'string, number, boolean or ignore; may be repeated' },
  keepNames: { help: 'keep headers as they are, instead of making "Travel Time" the property travel_time' },
  cityLabel: { value: 'label', help: 'for cities without one (default: City)' },
  roadLabel: { value: 'label', help: 'for roads without one (default: Road)' },
  weightProperty: {
    value: 'name',
    help: 'the property for the weight in DIMACS (default: distance) or in a matrix or a file without a header (default: weight)',
  },
};

export function parseImportFlag(name: keyof typeof IMPORT_FLAGS, text: string, previous: unknown): unknown {
  const { value } = IMPORT_FLAGS[name];
  const expect = (isValid: boolean, wanted: string): void => {
    if (!isValid) throw new WaylineError('BAD_USER_INPUT', `${limitFlag(name)} takes ${wanted}, not ${quote(text)}.`);
  };
  if (value === undefined) {
    expect(['', 'true', 'false'].includes(text), 'true or false');
    return text !== 'false';
  }
  if (typeof value !== 'string') expect(value.includes(text), `one of ${value.join(', ')}`);
  expect(value === 'number' ? /^\d+$/.test(text) : text !== '', `a ${value}`);
  if (name === 'columnType') return [...((previous as string[] | undefined) ?? []), text];
  return value === 'number' ? Number(text) : text;
}
