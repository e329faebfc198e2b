import { palette } from './theme.js';

export interface RoadLayer {
  readonly kind: string;
  readonly prominence: number;
  readonly path: string;
}

interface Stroke {
  readonly colour: string;
  /** In CSS pixels. */
  readonly width: number;
  readonly dashes: readonly number[];
  /** Higher ones are painted later. */
  readonly order: number;
}

type Colour = Exclude<keyof ReturnType<typeof palette>, 'labels'>;

/** Each class with its width at zoom 14, and the least width that it shrinks to. */
const CLASSES: readonly { kinds: RegExp; colour: Colour; width: number; least: number; dashes?: number[] }[] = [
  { kinds: /^ferry$/i, colour: 'ferry', width: 1.2, least: 1.2, dashes: [5, 4] },
  { kinds: /^(?:path|footway|cycleway|bridleway|steps|track)$/, colour: 'path', width: 0.7, least: 0.2 },
  { kinds: /^(?:service|pedestrian)$/, colour: 'street', width: 0.8, least: 0.2 },
  { kinds: /^(?:residential|unclassified|living_street|road|busway)$/, colour: 'street', width: 1.4, least: 0.22 },
  { kinds: /^tertiary(?:_link)?$/, colour: 'secondary', width: 2.2, least: 0.6 },
  { kinds: /^secondary(?:_link)?$/, colour: 'main', width: 2.8, least: 1.3 },
  { kinds: /^primary(?:_link)?$/, colour: 'motorway', width: 3.2, least: 1.7 },
  { kinds: /^(?:motorway|trunk)(?:_link)?$/, colour: 'motorway', width: 4.2, least: 2 },
];
const BY_PROMINENCE = ['residential', 'tertiary', 'secondary'];
/** The fewer roads a graph has, the wider its thinnest line may be without clogging the map. */
const thinnestFor = (roadCount: number): number => Math.min(1.5, 4000 / roadCount);

const classOf = (kind: string): number => CLASSES.findIndex(({ kinds }) => kinds.test(kind));

/** Whether the kind is a class of OpenStreetMap, whose cities without a name are mere junctions. */
export const isStreet = (kind: string): boolean => classOf(kind) > 0;

/** Gives each road label its own colour, for as long as there are enough. */
export class RoadStyle {
  private readonly labels = new Map<string, number>();

  constructor(private readonly roadCount: number) {}

  strokeOf({ kind, prominence }: Omit<RoadLayer, 'path'>, zoom: number): Stroke {
    const known = classOf(kind);
    const order = known < 0 ? classOf(BY_PROMINENCE[prominence]) : known;
    const { colour, width, least, dashes = [] } = CLASSES[order];
    const scaled = width * 1.4 ** (Math.min(zoom, 18) - 14) * (kind.endsWith('_link') ? 0.6 : 1);
    return {
      colour: known < 0 && prominence === 0 ? this.colourOfLabel(kind) : palette()[colour],
      width: dashes.length > 0 ? width : Math.max(scaled, least, thinnestFor(this.roadCount)),
      dashes,
      order,
    };
  }

  private colourOfLabel(label: string): string {
    const { labels } = palette();
    const index = this.labels.get(label) ?? this.labels.size;
    this.labels.set(label, index);
    return labels[index % labels.length];
  }
}
