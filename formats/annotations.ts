/** What a graph has besides cities and roads. Every format that can hold it holds these objects, as JSON. */
export type Annotation =
  | { readonly type: 'credit'; readonly text: string }
  | { readonly type: 'restriction'; readonly id: string; readonly roads: readonly string[] };

/** In a JSON document, the member that lists them. */
export const ANNOTATION_LIST = 'wayline';
/** In a script, the start of a line that has one. */
export const ANNOTATION_COMMENT = '// wayline: ';
/** In GraphML, the id of the key whose data lists them: the graph's credit, or the restrictions that start with an edge. */
export const ANNOTATION_KEY = 'wayline.annotations';

// A duration is written as its ISO text. These tell it from text.

/** In a line of JSON or a GeoJSON feature, the member that lists the places of durations in its properties. */
export const DURATION_LIST = 'wayline_durations';
/** In CSV, the type in the header of a column of durations. In GraphML, the end of the id of their key. */
export const DURATION_TYPE = 'wayline_duration';

/** In CSV, the type in a header that would otherwise be misread. Each of its cells is what it looks like. */
export const VALUE_TYPE = 'wayline_value';
/** In GraphML, the end of the id of a key whose data are lists or maps, as JSON. */
export const JSON_TYPE = 'wayline_json';
