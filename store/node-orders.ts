import { createHash } from 'node:crypto';
import { endianness } from 'node:os';
import type { OrderStore, StoredOrder } from '../engine/graphs.js';
import type { Connection } from './connection.js';

const checksumOf = (content: Buffer): string => createHash('sha256').update(content).digest('hex');
const littleEndian = (bytes: Buffer): Buffer => (endianness() === 'LE' ? bytes : bytes.swap64());

/** An order is stored as little-endian doubles: its quality, then the cities' serials from the lowest rank up. */
export class NodeOrders implements OrderStore {
  constructor(private readonly connection: Connection) {}

  /** Null also for a damaged order, which is then computed again. */
  async loadOrder(graphUid: string, scope: string): Promise<StoredOrder | null> {
    const row = await this.connection.reading((sql) =>
      sql
        .selectFrom('wayline_node_orders')
        .select(['checksum', 'content'])
        .where('graph_uid', '=', graphUid)
        .where('scope', '=', scope)
        .executeTakeFirst(),
    );
    if (!Buffer.isBuffer(row?.content) || row.content.length % 8 !== 0 || checksumOf(row.content) !== row.checksum)
      return null;
    const numbers = new Float64Array(row.content.length / 8);
    row.content.copy(Buffer.from(numbers.buffer));
    littleEndian(Buffer.from(numbers.buffer));
    return numbers.length === 0 ? null : { trianglesPerEdge: numbers[0], citySerials: numbers.subarray(1) };
  }

  async saveOrder(graphUid: string, scope: string, { trianglesPerEdge, citySerials }: StoredOrder): Promise<void> {
    const numbers = new Float64Array(citySerials.length + 1);
    numbers[0] = trianglesPerEdge;
    numbers.set(citySerials, 1);
    const content = littleEndian(Buffer.from(numbers.buffer));
    const stored = { checksum: checksumOf(content), content };
    await this.connection.writing(async (sql) => {
      const graph = await sql.selectFrom('wayline_graphs').select('uid').where('uid', '=', graphUid).executeTakeFirst();
      if (graph === undefined) return;
      await sql
        .insertInto('wayline_node_orders')
        .values({ graph_uid: graphUid, scope, ...stored })
        .onConflict((conflict) => conflict.columns(['graph_uid', 'scope']).doUpdateSet(stored))
        .execute();
    });
  }
}
