import { returnRoadId, type Task } from '../../engine/graphs.js';
import type { Sink } from '../records.js';
import type { Arrays } from './arrays.js';
import { bannedRuns } from './banned-runs.js';
import type { Place } from './extract.js';
import { Link } from './links.js';
import type { Network } from './network.js';
import type { Omissions } from './omissions.js';

const SECONDS_PER_METRE_AT_1_KMH = 3.6;
const rounded = (value: number): number => Math.round(value * 1000) / 1000;

/** Gives the cities, roads and restrictions of a network their ids and properties. */
export class MapRows {
  /** By city: which side of a closed barrier it is, from 1. */
  private readonly sides: Int32Array;
  private readonly counts = { scraps: 0, stubs: 0, limited: 0, turns: 0, runs: 0 };

  constructor(
    private readonly network: Network,
    private readonly links: Uint8Array,
    private readonly places: ReadonlyMap<number, Place>,
    private readonly arrays: Arrays,
  ) {
    this.sides = arrays.make(Int32Array, network.cityCount);
  }

  *addCities(sink: Sink): Task<void> {
    const { network } = this;
    yield* this.numberSides();
    for (let city = 0; city < network.cityCount; city++) {
      const [longitude, latitude] = network.positionOf(city);
      const place = this.places.get(city);
      sink.addCity({
        id: this.cityId(city),
        properties: { name: place?.name, place: place?.kind, latitude, longitude },
      });
      yield;
    }
  }

  *addRoads(sink: Sink, onProgress: (share: number) => void): Task<void> {
    const { network, counts } = this;
    for (const [number, way] of network.extract.ways.entries()) {
      const [first, end] = [network.wayStarts[number], network.wayStarts[number + 1]];
      let wayMetres = 0;
      for (let stretch = first; stretch < end; stretch++) wayMetres += network.metres.at(stretch);
      // A timetable says nothing of the part of a crossing that an extract holds.
      const timedPace = way.seconds && wayMetres > 0 && network.isWhole(way) ? way.seconds / wayMetres : undefined;
      for (let road = 2 * first; road < 2 * end; road++) {
        const travel = network.travelOn(road);
        if (travel === undefined) continue;
        const [metres, shape] = [network.metres.at(road >> 1), network.shapeOf(road >> 1)];
        const link = this.links[road >> 1];
        const properties = {
          distance: rounded(metres),
          duration: rounded(metres * (timedPace ?? SECONDS_PER_METRE_AT_1_KMH / travel.speed)),
          name: way.name,
          ref: way.ref,
          highway: way.highway,
          way_id: way.id,
          toll: way.isToll,
          ferry: way.isFerry,
          access: travel.access === 'yes' ? undefined : travel.access,
          cut_off: link === Link.none ? true : undefined,
          stub: link === Link.leadsIn ? 'in' : link === Link.leadsOut ? 'out' : undefined,
          geometry: { type: 'LineString', coordinates: road & 1 ? shape.reverse() : shape },
        };
        const [from, to] = [{ id: this.cityId(network.from(road)) }, { id: this.cityId(network.to(road)) }];
        sink.addRoad({ id: this.roadId(road), from, to, properties });
        if (properties.cut_off) counts.scraps++;
        if (properties.stub) counts.stubs++;
        if (travel.access === 'destination' || travel.access === 'customers') counts.limited++;
        yield;
      }
      onProgress(end / network.stretchCount);
      yield;
    }
  }

  *addRestrictions(sink: Sink, omissions: Omissions): Task<void> {
    for (const turn of this.network.extract.turns.values()) {
      yield;
      const runs = bannedRuns(this.network, turn);
      if (typeof runs === 'string') {
        omissions.add(runs);
        continue;
      }
      let count = 0;
      for (const run of runs) {
        sink.addRestriction({ id: `${turn.id}:${++count}`, roads: run.map((road) => this.roadId(road)) });
        yield;
      }
      this.counts.turns++;
      this.counts.runs += count;
    }
  }

  describe(): string[] {
    const { scraps, stubs, limited, turns, runs } = this.counts;
    const lines: [string, number][] = [
      ['Turn restrictions read', turns],
      ['Runs of roads that they ban', runs],
      ['Places whose name went to the nearest junction', this.places.size],
      ['Roads cut off from the network, which have cut_off: true and to which no point snaps', scraps],
      ['Roads that lead only into the network or only out of it, which have the property stub', stubs],
      ['Roads only for local traffic or customers, which have the property access and stay open', limited],
    ];
    return lines.flatMap(([text, count]) => (count === 0 ? [] : [`${text}: ${count.toLocaleString('en')}.`]));
  }

  /** The side that is best linked comes first, and so keeps the node's own id. */
  private *numberSides(): Task<void> {
    const { network } = this;
    const { extract } = network;
    const counts = this.arrays.make(Int32Array, extract.nodeNumbers.size);
    for (const link of [Link.both, Link.leadsOut, Link.leadsIn, Link.none]) {
      for (let road = 0; road < 2 * network.stretchCount; road++) {
        const city = network.from(road);
        const step = network.citySteps.at(city);
        if (this.links[road >> 1] === link && Number.isInteger(step) && extract.isClosed(extract.nodeAt[step]))
          this.sides[city] = ++counts[extract.nodeAt[step]];
        yield;
      }
    }
  }

  private cityId(city: number): string {
    const { extract, citySteps } = this.network;
    const step = citySteps.at(city);
    if (!Number.isInteger(step)) {
      const way = this.network.wayOf(this.network.firstRoadFrom(city) >> 1);
      return `w${way.id}:${Math.ceil(step) - way.first}`;
    }
    const id = extract.nodeNumbers.keys.at(extract.nodeAt[step]);
    return this.sides[city] > 1 ? `${id}:${this.sides[city]}` : String(id);
  }

  private roadId(road: number): string {
    const { network } = this;
    const [stretch, way] = [road >> 1, network.wayOf(road >> 1)];
    const id = `${way.id}:${stretch - network.wayStarts[network.wayNumberOf(stretch)] + 1}`;
    return road & 1 && way.forward ? (returnRoadId(id) as string) : id;
  }
}
