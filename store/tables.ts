import type { Kysely } from 'kysely';

/** Labels, properties, lists, types and log entries are JSON text, which keeps every string and number exactly. */
export interface Tables {
  /** One row. Writers lock it, so versions are gapless and in commit order. */
  wayline_state: { id: number; version: number; logged_bytes: number };
  /** `version` is that of the graph's last change. */
  wayline_graphs: {
    number: number;
    uid: string;
    name: string;
    type: string | null;
    next_serial: number;
    version: number;
    credit: string | null;
  };
  wayline_cities: { graph: number; serial: number; id: string; labels: string; properties: string };
  wayline_roads: {
    graph: number;
    serial: number;
    id: string;
    label: string;
    from_serial: number;
    to_serial: number;
    properties: string;
  };
  /** `roads` lists their serials. */
  wayline_restrictions: { graph: number; serial: number; id: string; roads: string };
  /** `entry` is null for a change too large to log. `logged_bytes` is the total up to this entry. */
  wayline_changes: { version: number; logged_bytes: number; entry: string | null };
  wayline_node_orders: { graph_uid: string; scope: string; checksum: string; content: Buffer };
  /** A graph at `version`. It has one complete snapshot at most. `costs` lists the prepared ones. */
  wayline_snapshots: {
    id: string;
    graph_uid: string;
    state: 'writing' | 'complete' | 'obsolete';
    version: number;
    layout: string;
    costs: string;
    bytes: number;
    touched_at: number;
  };
  /** `content` is empty for a block of zeros. */
  wayline_snapshot_blocks: { snapshot: string; number: number; checksum: number; content: Buffer };
  /** What `prepare` was asked for. `digest` is equal for equal costs, and `serial` highest for a graph's newest. */
  wayline_prepared_costs: { graph_uid: string; digest: string; serial: number; cost: string };
  wayline_migrations: { name: string; timestamp: string };
}

export type Sql = Kysely<Tables>;
