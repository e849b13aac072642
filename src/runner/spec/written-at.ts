import { isAlias, isMap, isScalar, isSeq, type Document } from 'yaml';
import type { Path } from './source.js';

/** The node in which a value is written. Stages that share the value, by an alias or a merge, have the same. */
export function writtenAt(documents: readonly Document[], path: Path): unknown {
  return documents
    .map((document) => path.reduce<unknown>((node, key) => entryOf(document, node, key), document.contents))
    .findLast(Boolean);
}

function entryOf(document: Document, node: unknown, key: string | number): unknown {
  const parent = isAlias(node) ? node.resolve(document) : node;
  // A merge may name a list of maps, of which the first wins.
  if (isSeq(parent)) return parent.items.map((item) => entryOf(document, item, key)).find(Boolean);
  if (!isMap(parent)) return undefined;
  const valueOf = (name: string | number): unknown =>
    parent.items.find((pair) => isScalar(pair.key) && pair.key.source === name)?.value;
  return valueOf(key) ?? entryOf(document, valueOf('<<'), key);
}
