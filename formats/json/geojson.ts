import { distance as kilometresBetween } from 'geokdbush';
import { type Position, writeKey } from '../../engine/graphs.js';
import { quote } from '../../engine/model.js';
import { endColumns } from '../columns/ends.js';
import { spelledColumn } from '../columns/roles.js';
import type { Given, Headers, ReadyRow, Row } from '../columns/rows.js';
import type { Budget } from '../input/budget.js';
import type { ImportOptions } from '../options.js';
import {
  addNote,
  BadRow,
  type Contents,
  type FileSummary,
  placeName,
  type RoadEnd,
  type RoadRow,
  type Sink,
} from '../records.js';
import { isSamePlace, type Junctions } from './junctions.js';
import { type Item, idIn, labelsIn, objectIn, propertiesIn } from './values.js';

const CHARACTERS_PER_VALUE = 4;
/** A road and its two ends take as long to store as this many values. */
const VALUES_PER_LINE = 40;

/** The words of properties that add up along a line, and of those that do not although they have such a word. */
const ADDS_UP =
  /^(?:length|leng|len|stlength|laenge|longueur|distance|dist|cost|weight|toll|price|fare|(?:travel|drive|walk)?time|duration|hours|minutes|mins|seconds|secs|km|miles|(?:kilo)?met(?:er|re)s|feet)$/;
const DOES_NOT = /^(?:max|min|maximum|limit|per|speed|rate|start|end|from|to|stamp|id|type|class|h)$/;

function addsUp(name: string): boolean {
  const words = name
    .slice(0, 100)
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}]+/u);
  // "time_min" is in minutes, and "min_time" is a bound.
  return (
    words.some((word) => ADDS_UP.test(word)) &&
    !words.some((word, index) => DOES_NOT.test(word) && (word !== 'min' || index === 0))
  );
}

const junctionAt = (place: Position): RoadEnd => ({
  id: placeName(place),
  properties: { latitude: place[1], longitude: place[0] },
  isJunction: true,
});

const metresOf = (points: readonly Position[]): number =>
  points.reduce((sum, point, i) => (i === 0 ? 0 : sum + 1000 * kilometresBetween(...points[i - 1], ...point)), 0);

/** A point is a city. A line string is a road from each of its junctions to the next. */
export class Features {
  oneWayNote: string | undefined;

  constructor(
    private readonly summary: FileSummary,
    private readonly options: ImportOptions,
    private readonly headers: Headers,
    private readonly junctions: Junctions,
    private readonly budget: Budget,
  ) {}

  /** The first look at a file gathers the points at which its lines may meet. */
  rowOf(feature: Item, line: number, isFirstLook: boolean): Row | ReadyRow {
    const { _id, _labels, _label, _from, _to, ...properties } = propertiesIn(feature);
    const { type, coordinates } = objectIn(feature.geometry ?? {}, 'geometry');
    const { heap } = this.budget;
    const gathers = isFirstLook && !this.options.joinEndsOnly;
    const writtenId = _id ?? feature.id ?? undefined;
    const id = writtenId === undefined ? undefined : idIn(writtenId, 'id');
    const row = (contents: Contents, given: Given): Row => {
      const names = Object.keys(properties);
      const header = this.headers.of(`feature ${contents} ${id === undefined}`, names, () => {
        const [from = null, to = null] = contents === 'roads' ? (endColumns(names, 'places')[0] ?? []) : [];
        const idColumn = id === undefined ? (spelledColumn(names, 'id', contents) ?? null) : null;
        const roles = { id: idColumn, from, to, label: null, latitude: null, longitude: null };
        return { typing: 'typed', contents, roles, firstProperty: 0 };
      });
      return { line, header, cells: Object.values(properties), given };
    };

    if (type !== 'LineString' && type !== 'MultiLineString' && (type !== undefined || _from === undefined)) {
      if (type !== 'Point' && _id === undefined)
        throw new BadRow('is not a Point or a LineString', 'geometry', type ?? null);
      const place = type === 'Point' ? this.positionIn(coordinates) : undefined;
      const junction = place && { latitude: place[1], longitude: place[0] };
      const labels = labelsIn(_labels, '_labels');
      if (place && gathers) this.junctions.addCity(place, heap);
      if (place && junction && _id === undefined)
        return row('cities', { id: id ?? placeName(place), labels, junction });
      const city = { id, labels, properties: { ...properties, ...junction }, isJunction: true };
      return { line, contents: 'cities', add: (sink) => sink.addCity(city) };
    }
    const labels = labelsIn(_label, '_label');
    const hasOwnGeometry = (properties.geometry ?? null) !== null;
    if (_from !== undefined && _to !== undefined && type !== 'MultiLineString') {
      const points = type === undefined ? [] : this.lineIn(coordinates);
      const [from, to] = [_from, _to].map((end, side) => {
        const place = points.at(-side);
        return { id: idIn(end, 'end'), properties: place && junctionAt(place).properties };
      });
      const drawn = points.length === 0 || hasOwnGeometry ? undefined : points;
      return {
        line,
        contents: 'roads',
        add: (sink) => sink.addRoad({ id, label: labels?.[0], from, to, properties, line: drawn }),
      };
    }
    const written = type === 'MultiLineString' ? coordinates : [coordinates ?? null];
    if (!Array.isArray(written) || written.length === 0)
      throw new BadRow('are not a list of lines', 'coordinates', coordinates);
    this.checkCopies(written.length, properties);
    const lines = written.map((each) => this.lineIn(each));
    const level = levelOf(properties);
    if (gathers) for (const points of lines) this.junctions.addLine(points, level, heap);
    if (hasOwnGeometry)
      addNote(
        this.summary,
        "Where a feature has a property `geometry`, that was kept, and its line is not the road's shape.",
      );
    this.oneWayNote = 'A line string is a one-way road unless --two-way is given.';
    const [from, to] = [lines[0][0], lines[lines.length - 1].at(-1) as Position].map(junctionAt);
    return row('roads', { id, labels, from, to, pieces: (road, sink) => this.piecesOf(road, lines, level, sink) });
  }

  /** Each piece gets a copy of the properties. */
  private checkCopies(count: number, properties: object): void {
    if (count > 1)
      this.budget.check(
        'values',
        count * (VALUES_PER_LINE + JSON.stringify(properties).length / CHARACTERS_PER_VALUE),
        'a feature',
      );
  }

  private piecesOf(road: RoadRow, lines: readonly Position[][], level: number, sink: Sink): RoadRow[] {
    const { options, summary } = this;
    const isNamed = (end: RoadEnd): boolean =>
      !end.isJunction && (options.fromColumn !== undefined || sink.hasCity(end.id));
    const usesNames = lines.length === 1 && isNamed(road.from) && isNamed(road.to);
    const pieces = usesNames || options.joinEndsOnly ? lines : lines.flatMap((points) => this.cut(points, level));
    this.checkCopies(pieces.length, road.properties);
    if (pieces.length > lines.length)
      addNote(
        summary,
        'Lines were cut where they share a point with another on their level. --join-ends-only leaves them whole.',
      );
    const lengths = pieces.map(metresOf);
    const total = lengths.reduce((sum, metres) => sum + metres);
    const shared =
      pieces.length === 1
        ? []
        : Object.entries(road.properties).filter(([name, value]) => typeof value === 'number' && addsUp(name));
    for (const [name] of shared)
      addNote(summary, `The roads of one feature share its ${quote(name)} by their lengths.`);
    if (pieces.length > 1) addNote(summary, 'Each road of a feature has a copy of the properties that are not shared.');
    const lacksDistance = (road.properties.distance ?? null) === null;
    if (lacksDistance) addNote(summary, 'A road without a `distance` got its length in metres as one.');
    return pieces.map((points, index) => {
      const properties = { ...road.properties };
      const share = total > 0 ? lengths[index] / total : 1 / pieces.length;
      for (const [name, value] of shared) writeKey(properties, name, (value as number) * share);
      if (lacksDistance) properties.distance = Math.round(lengths[index] * 1000) / 1000;
      const [from, to] = [points[0], points[points.length - 1]].map(junctionAt);
      return {
        ...road,
        id: road.id !== undefined && pieces.length > 1 ? `${road.id}:${index + 1}` : road.id,
        from: usesNames ? { ...road.from, properties: from.properties } : from,
        to: usesNames ? { ...road.to, properties: to.properties } : to,
        properties,
        line: (road.properties.geometry ?? null) === null ? points : undefined,
      };
    });
  }

  private cut(points: Position[], level: number): Position[][] {
    const pieces: Position[][] = [];
    const last = points.findLastIndex((point) => !isSamePlace(point, points[points.length - 1]));
    let start = 0;
    for (let index = 1; index <= last; index++) {
      if (isSamePlace(points[index], points[index - 1]) || !this.junctions.cutsAt(points[index], level)) continue;
      pieces.push(points.slice(start, index + 1));
      start = index;
    }
    return [...pieces, start === 0 ? points : points.slice(start)];
  }

  private positionIn(value: unknown): Position {
    const [longitude, latitude, height]: unknown[] = Array.isArray(value) ? value : [];
    if (
      typeof longitude !== 'number' ||
      typeof latitude !== 'number' ||
      Math.abs(longitude) > 180 ||
      Math.abs(latitude) > 90
    )
      throw new BadRow(
        'is not [longitude, latitude] in degrees. Reproject the file to WGS 84',
        'coordinates',
        value ?? null,
      );
    if (height) addNote(this.summary, 'Heights in its coordinates were left out.');
    return [longitude, latitude];
  }

  private lineIn(value: unknown): Position[] {
    if (!Array.isArray(value) || value.length < 2)
      throw new BadRow('are not a line of two or more points', 'coordinates', value ?? null);
    return value.map((point) => this.positionIn(point));
  }
}

/** Lines on different levels cross without meeting. */
function levelOf(properties: Item): number {
  let [layer, kind]: (number | undefined)[] = [undefined, 0];
  for (const [name, value] of Object.entries(properties)) {
    if (!/^(?:layer|bridge|tunnel)$/i.test(name) || typeof value === 'object') continue;
    const text = String(value).trim();
    if (/^layer$/i.test(name)) layer = /^[+-]?\d{1,4}(?:\.0)?$/.test(text) ? Number(text) : undefined;
    else if (!/^(?:|no|n|false|f|0|none|nan|building_passage)$/i.test(text)) kind = /^b/i.test(name) ? 1 : -1;
  }
  return 3 * (layer ?? kind ?? 0) + (kind ?? 0);
}
