import type * as FastXml from 'fast-xml-parser';
import { createRequire } from 'node:module';
import { errorAt, messageOf } from '../input-error.js';

export interface XmlElement {
  /** Without its namespace. */
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly XmlElement[];
  readonly text: string;
}

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

type Parsed = Record<string, unknown>;

/** An element without a name, whose children are the file's. */
export function parseXml(text: string, file: string): XmlElement {
  // Loaded here, as every solve could read XML and few do.
  const { XMLParser, XMLValidator } = createRequire(import.meta.url)('fast-xml-parser') as typeof FastXml;
  const verdict = XMLValidator.validate(text.trimStart());
  if (verdict !== true) throw errorAt({ file, line: verdict.err.line }, `is not well-formed XML: ${verdict.err.msg}`);
  const parser = new XMLParser({
    preserveOrder: true,
    ignoreAttributes: false,
    attributeNamePrefix: '',
    removeNSPrefix: true,
    parseTagValue: false,
    ignorePiTags: true,
  });
  try {
    return elementOf({ '': parser.parse(text) as unknown });
  } catch (error) {
    throw errorAt({ file }, `cannot be read as XML: ${messageOf(error)}`);
  }
}

/** At any depth, in the file's order. */
export function allNamed({ children }: XmlElement, name: string): XmlElement[] {
  return children.flatMap((child) => (child.name === name ? [child] : allNamed(child, name)));
}

export function escapeXml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

function elementOf({ ':@': attributes = {}, ...node }: Parsed): XmlElement {
  const [[name, content]] = Object.entries(node) as [string, Parsed[]][];
  return {
    name,
    attributes: attributes as XmlElement['attributes'],
    children: content.filter((child) => !('#text' in child)).map(elementOf),
    text: content
      .map((child) => (child['#text'] as string | undefined) ?? '')
      .join(' ')
      .trim(),
  };
}
