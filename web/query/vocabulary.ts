// The words of the three languages. A test holds them to the engine's.

export interface Vocabulary {
  readonly keywords: readonly string[];
  readonly functions: readonly string[];
}

const words = (text: string): string[] => text.trim().split(/\s+/);

export const GQL_AND_CYPHER: Vocabulary = {
  keywords: words(`
    ACYCLIC ALL ALLSHORTEST AND ANY AS ASC ASCENDING BFS BY CALL CASE CAST CHEAPEST CONTAINS COST CREATE DELETE DESC
    DESCENDING DETACH DIFFERENT DISTINCT DROP EDGE EDGES ELEMENTS ELSE END ENDS EXCEPT EXISTS EXTRACT FALSE FILTER
    FIRST FOR GRAPH GROUP GROUPS IF IN INSERT INTERSECT IS KHOP KSHORTEST LABELED LAST LET LIKE LIMIT MATCH MERGE
    NEXT NODE NODETACH NONE NOT NULL NULLS OFFSET ON OPTIONAL OR ORDER OTHERWISE PARTITION PATH PATHS PROPERTY
    REDUCE REMOVE REPEATABLE RETURN SET SHARDS SHORTEST SIMPLE SINGLE SKIP STARTS THEN TRAIL TRUE TYPE TYPED UNION
    UNKNOWN UNWIND USE WALK WHEN WHERE WITH WSHORTEST XOR YIELD
  `),
  functions: words(`
    abs acos append asin atan atan2 avg btrim cardinality ceil ceiling char_length character_length coalesce collect
    collect_list contains cos cosh cot count degree degrees distance duration e edge_ids edges element_id elementid
    elements endnode endswith exp floor greatest head id indegree isempty keys labels last least left length
    list_contains listcontains ln log log10 log2 lower ltrim max min mod node_ids nodes nullif outdegree path_cost
    path_length pedgeids pedges percentile_cont percentile_disc percentilecont percentiledisc pi pnodeids pnodes
    point point.distance point.withinbbox point3d pow power properties radians rand range relationships replace
    reverse right round rtrim sign sin sinh size split sqrt startnode startswith stddev_pop stddev_samp stdev stdevp
    substring sum tail tan tanh toboolean tobooleanlist tofloat tofloatlist tointeger tointegerlist tolower tostring
    toupper trim type upper
  `),
};

export const AQL: Vocabulary = {
  keywords: words(`
    AGGREGATE ALL ALL_SHORTEST_PATHS AND ANY ASC AT COLLECT DESC DISTINCT FALSE FILTER FOR GRAPH IN INBOUND INTO
    KEEP K_PATHS K_SHORTEST_PATHS LET LIKE LIMIT NONE NOT NULL OPTIONS OR OUTBOUND PRUNE RETURN SHORTEST_PATH SORT
    TO TRUE WITH
  `),
  functions: words(`
    ABS ACOS APPEND ASIN ATAN ATAN2 ATTRIBUTES AVERAGE AVG BIT_AND BIT_OR BIT_XOR CEIL CHAR_LENGTH CONCAT
    CONCAT_SEPARATOR CONTAINS CONTAINS_ARRAY COS COUNT COUNT_DISTINCT COUNT_UNIQUE DISTANCE DOCUMENT EXP FIRST
    FLATTEN FLOOR GEO_DISTANCE GEO_POINT HAS INTERLEAVE IS_ARRAY IS_BOOL IS_DOCUMENT IS_LIST IS_NULL IS_NUMBER
    IS_OBJECT IS_SAME_COLLECTION IS_STRING KEEP KEYS LAST LENGTH LIKE LOG LOG10 LOG2 LOWER MAX MERGE MIN NOT_NULL
    NTH PI POSITION POW PUSH RAND RANGE REGEX_MATCHES REGEX_REPLACE REGEX_SPLIT REGEX_TEST REVERSE ROUND SIN SLICE
    SORTED SORTED_UNIQUE SPLIT SQRT STARTS_WITH STDDEV STDDEV_POPULATION STDDEV_SAMPLE SUBSTITUTE SUBSTRING SUM TAN
    TO_BOOL TO_NUMBER TO_STRING TRIM UNIQUE UNSET UPPER VALUES VARIANCE VARIANCE_POPULATION VARIANCE_SAMPLE
  `),
};
