import type L from 'leaflet';
import type { City } from '../api.js';

export interface GraphInfo {
  readonly name: string;
  readonly cityCount: number;
  readonly roadCount: number;
  readonly credit: string | null;
  readonly bounds: {
    readonly west: number;
    readonly south: number;
    readonly east: number;
    readonly north: number;
  } | null;
}

export interface View {
  /** The cities to mark, in the order in which they get labels. */
  readonly cities: readonly City[];
  /** Whether cities without a name are labelled with their id. */
  readonly showsIds: boolean;
  /** What is left out. */
  readonly notes: readonly string[];
  readonly failure: string | undefined;
}

/** One graph on the map. It draws the roads, and says which cities to mark. */
export interface Scene {
  readonly view: View;
  readonly isLoading: boolean;
  /** Shows the graph as it is now. It does not fail, but reports that in `view`. */
  load(graph: GraphInfo): Promise<void>;
  remove(): void;
  placeOf(city: City): L.LatLng | undefined;
  /** Called with the cities of a route before they are placed. */
  admit?(cities: readonly City[]): void;
  roadNear(place: L.LatLng, pixels: number): Promise<string | undefined>;
}
