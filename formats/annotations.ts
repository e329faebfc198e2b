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
