import { createHash } from 'node:crypto';
import type { Connection } from './connection.js';

/** The arguments of `prepare`, and the engine's key for them. This shape is part of the data format. */
export interface StoredCost {
  readonly key: string;
  readonly cost?: string | null;
  readonly direction?: 'OUTBOUND' | 'INBOUND' | 'ANY' | null;
  readonly follow?: readonly { readonly label: string; readonly direction?: StoredCost['direction'] }[] | null;
  readonly parameters?: Readonly<Record<string, unknown>> | null;
}

/** Says that a cost was asked for. `serial` rises each time. */
export interface CostMark {
  readonly graph_uid: string;
  readonly digest: string;
  readonly serial: number;
}

/** The costs that every server of the database keeps prepared. They are no part of a graph's versions. */
export class PreparedCostTable {
  constructor(private readonly connection: Connection) {}

  /** Oldest first. */
  marks(): Promise<CostMark[]> {
    const marks = this.connection.sql.selectFrom('wayline_prepared_costs').select(['graph_uid', 'digest', 'serial']);
    return marks.orderBy('serial').execute();
  }

  /** Undefined if newer costs have displaced it. */
  async read({ graph_uid, digest }: CostMark): Promise<StoredCost | undefined> {
    const row = await this.connection.sql
      .selectFrom('wayline_prepared_costs')
      .select('cost')
      .where('graph_uid', '=', graph_uid)
      .where('digest', '=', digest)
      .executeTakeFirst();
    return row && (JSON.parse(row.cost) as StoredCost);
  }

  /** Keeps the `most` newest costs of the graph. */
  add(graph_uid: string, stored: StoredCost, most: number): Promise<CostMark> {
    const digest = createHash('sha256').update(stored.key).digest('hex');
    return this.connection.writing(async (sql) => {
      const own = sql.selectFrom('wayline_prepared_costs').where('graph_uid', '=', graph_uid).orderBy('serial', 'desc');
      const newest = await own.select('serial').limit(1).executeTakeFirst();
      const fields = { serial: (newest?.serial ?? 0) + 1, cost: JSON.stringify(stored) };
      await sql
        .insertInto('wayline_prepared_costs')
        .values({ graph_uid, digest, ...fields })
        .onConflict((conflict) => conflict.columns(['graph_uid', 'digest']).doUpdateSet(fields))
        .execute();
      await sql
        .deleteFrom('wayline_prepared_costs')
        .where((row) =>
          row.or([
            row('graph_uid', 'not in', sql.selectFrom('wayline_graphs').select('uid')),
            row('graph_uid', '=', graph_uid).and('digest', 'not in', own.select('digest').limit(most)),
          ]),
        )
        .execute();
      return { graph_uid, digest, serial: fields.serial };
    });
  }
}
