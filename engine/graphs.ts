// The door to graphs as data, for code that stores, lists or changes them. It loads no parser and no search.

export { areaContents, boundsOf } from './geo/area.js';
export { nearestRoad } from './geo/drawn-courses.js';
export { lineGeometry } from './geo/line-geometry.js';
export { tileContents } from './geo/map-tile.js';
export { adjacencyOf } from './graph/adjacency.js';
export {
  type CityData,
  DEFAULT_CITY_LABEL,
  DEFAULT_ROAD_LABEL,
  deleteCities,
  deleteRestrictions,
  deleteRoads,
  halvesLeft,
  insertCities,
  insertRestrictions,
  insertRoads,
  type RestrictionData,
  type RoadData,
  updateCities,
  updateRoads,
} from './graph/batch-writes.js';
export { Catalog, DEFAULT_GRAPH, type GraphSource, Transaction } from './graph/catalog.js';
export { applyChanges, changesBetween, compacted, type GraphChanges } from './graph/changes.js';
export { checkCoordinate } from './graph/coordinates.js';
export { ChangeCounts, Draft, type OnConflict } from './graph/draft.js';
export { Duration, durationPlaces, restoreDurations } from './graph/duration.js';
export { Elements } from './graph/elements.js';
export { Graph } from './graph/graph.js';
export type { Image } from './graph/graph-image.js';
export { type ElementType, type GraphType, VALUE_TYPES } from './graph/graph-type.js';
export { respeltId, unknownId } from './graph/id-advice.js';
export { isLineString, type LineString, SHAPE_PROPERTY } from './graph/line-string.js';
export {
  cityTest,
  countMatching,
  cursorOf,
  type Page,
  pageOf,
  roadsAtCities,
  type SlotTest,
  scanPage,
} from './graph/listing.js';
export { absenceOf, type Mention } from './graph/name-advice.js';
export { suggestCities } from './graph/name-index.js';
export { nameOf } from './graph/name-terms.js';
export {
  isPlainObject,
  type Json,
  type JsonObject,
  NO_PROPERTIES,
  type Properties,
  readKey,
  writeKey,
} from './graph/properties.js';
export { isShapeBetween, returnRoadProperties, shapeOf } from './graph/shapes.js';
export { nearestCities, type Position, positionOf } from './graph/spatial-index.js';
export { type PropertyType, summaryOf } from './graph/summary.js';
export { backOf, returnRoadId } from './graph/two-way.js';
export {
  imageOfSnapshot,
  type PreparedCost,
  restoreSnapshot,
  SNAPSHOT_LAYOUT,
} from './hierarchy/stored-hierarchies.js';
export type { OrderStore, StoredOrder } from './hierarchy/stored-order.js';
export { finish, type Task } from './runtime/task.js';
