import 'reflect-metadata';
import { Field, ID, InterfaceType } from 'type-graphql';

export const GLOBAL_ID = {
  description: 'Unique among the cities and roads of all graphs: the key for a normalized cache, and for `node`.',
};

@InterfaceType('Node', {
  description: 'A city or a road.',
  resolveType: (node: object): string => node.constructor.name,
})
export abstract class Node {
  @Field(() => ID, GLOBAL_ID)
  readonly globalId!: string;
}

export type NodeKey = readonly [type: 'City' | 'Road', graph: string, id: string];

/** Clients store it, so its form never changes. */
export function globalIdOf(key: NodeKey): string {
  return Buffer.from(JSON.stringify(key)).toString('base64url');
}

/** Null for a text that `globalIdOf` does not give. */
export function keyIn(globalId: string): NodeKey | null {
  const parts = /^\["(City|Road)",("(?:[^"\\]|\\.){1,1536}"),(".+")\]$/s.exec(
    Buffer.from(globalId, 'base64url').toString(),
  );
  if (parts === null) return null;
  try {
    const key: NodeKey = [parts[1] as NodeKey[0], JSON.parse(parts[2]), JSON.parse(parts[3])];
    return globalIdOf(key) === globalId ? key : null;
  } catch {
    return null;
  }
}
