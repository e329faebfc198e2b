import { deflateSync } from 'node:zlib';
import { PbfWriter } from 'pbf';

// A writer of OpenStreetMap's PBF, for made-up maps in the benchmark and the tests.

type Tags = Readonly<Record<string, string>>;

export interface MapNode {
  readonly id: number;
  readonly lon: number;
  readonly lat: number;
  readonly tags?: Tags;
}

export interface MapWay {
  readonly id: number;
  readonly nodes: readonly number[];
  readonly tags: Tags;
  /** The same nodes, to write their positions into the way. */
  readonly located?: readonly MapNode[];
}

export interface MapRelation {
  readonly id: number;
  readonly members: readonly (readonly [type: 'node' | 'way', id: number, role: string])[];
  readonly tags: Tags;
}

export interface MapElements {
  readonly nodes?: readonly MapNode[];
  readonly ways?: readonly MapWay[];
  readonly relations?: readonly MapRelation[];
}

export interface BlockStyle {
  readonly isDense?: boolean;
  /** Both in nanodegrees. */
  readonly granularity?: number;
  readonly offset?: number;
}

function message(write: (writer: PbfWriter) => void): Uint8Array {
  const writer = new PbfWriter();
  write(writer);
  return writer.finish();
}

/** `field` says how `data` is compressed: 1 for not at all, and 3 for zlib. */
export function frame(type: string, data: Uint8Array, field: number, rawSize: number): Buffer {
  const blob = message((writer) => {
    writer.writeVarintField(2, rawSize);
    writer.writeBytesField(field, data);
  });
  const header = message((writer) => {
    writer.writeStringField(1, type);
    writer.writeVarintField(3, blob.length);
  });
  const length = Buffer.alloc(4);
  length.writeUInt32BE(header.length);
  return Buffer.concat([length, header, blob]);
}

export const compressed = (type: string, block: Uint8Array): Buffer => frame(type, deflateSync(block), 3, block.length);

export function headerBlock(features: readonly string[] = ['OsmSchema-V0.6', 'DenseNodes']): Uint8Array {
  return message((writer) => {
    for (const feature of features) writer.writeStringField(4, feature);
  });
}

const differences = (values: readonly number[]): number[] => values.map((value, i) => value - (values[i - 1] ?? 0));

export function dataBlock(
  { nodes = [], ways = [], relations = [] }: MapElements,
  { isDense = true, granularity = 100, offset = 0 }: BlockStyle = {},
): Uint8Array {
  const texts = new Map([['', 0]]);
  const indexOf = (text: string): number => texts.get(text) ?? texts.set(text, texts.size).size - 1;
  const scaled = (degrees: number): number => Math.round((degrees * 1e9 - offset) / granularity);
  const writeTags = (writer: PbfWriter, tags: Tags = {}): void => {
    writer.writePackedVarint(2, Object.keys(tags).map(indexOf));
    writer.writePackedVarint(3, Object.values(tags).map(indexOf));
  };
  const writePositions = (writer: PbfWriter, field: number, list: readonly MapNode[]): void => {
    writer.writePackedSVarint(field, differences(list.map(({ lat }) => scaled(lat))));
    writer.writePackedSVarint(field + 1, differences(list.map(({ lon }) => scaled(lon))));
  };
  const group = <Item>(
    field: number,
    items: readonly Item[],
    write: (item: Item, writer: PbfWriter) => void,
  ): Uint8Array =>
    message((writer) => {
      for (const item of items) writer.writeMessage(field, write, item);
    });
  const groups = [
    group(1, isDense ? [] : nodes, ({ id, lon, lat, tags }, writer) => {
      writer.writeSVarintField(1, id);
      writeTags(writer, tags);
      writer.writeSVarintField(8, scaled(lat));
      writer.writeSVarintField(9, scaled(lon));
    }),
    group(2, isDense && nodes.length > 0 ? [nodes] : [], (all, writer) => {
      writer.writePackedSVarint(1, differences(all.map(({ id }) => id)));
      writePositions(writer, 8, all);
      writer.writePackedVarint(
        10,
        all.flatMap(({ tags = {} }) => [...Object.entries(tags).flat().map(indexOf), 0]),
      );
    }),
    group(3, ways, ({ id, nodes: ids, tags, located = [] }, writer) => {
      writer.writeVarintField(1, id);
      writeTags(writer, tags);
      writer.writePackedSVarint(8, differences(ids));
      writePositions(writer, 9, located);
    }),
    group(4, relations, ({ id, members, tags }, writer) => {
      writer.writeVarintField(1, id);
      writeTags(writer, tags);
      writer.writePackedVarint(
        8,
        members.map(([, , role]) => indexOf(role)),
      );
      writer.writePackedSVarint(9, differences(members.map(([, member]) => member)));
      writer.writePackedVarint(
        10,
        members.map(([type]) => (type === 'node' ? 0 : 1)),
      );
    }),
  ];
  const table = message((writer) => {
    for (const text of texts.keys()) writer.writeStringField(1, text);
  });
  return message((writer) => {
    writer.writeBytesField(1, table);
    for (const each of groups) if (each.length > 0) writer.writeBytesField(2, each);
    writer.writeVarintField(17, granularity);
    writer.writeVarintField(19, offset);
    writer.writeVarintField(20, offset);
  });
}
