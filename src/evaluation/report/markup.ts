/** Text that stays text in HTML and SVG. */
export function escape(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** XML allows no control characters at all. */
export function printable(text: string): string {
  return text.replace(/(?![\t\n])\p{Cc}/gu, '\uFFFD');
}

export type Attributes = Readonly<Record<string, string | number>>;

/** Attributes are escaped, and `children` must be markup already. */
export function element(name: string, attributes: Attributes, ...children: string[]): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? Number(value.toFixed(2)) : escape(value)}"`,
  );
  return `<${name}${written.join('')}>${children.join('')}</${name}>`;
}

export function label(text: string, attributes: Attributes): string {
  return element('text', attributes, escape(text));
}

/** Two pictures this wide fit side by side on a desktop, and one is legible on a phone. */
export const FIGURE_WIDTH = 500;

/** About the width of the longest of these labels, in the widest of the usual fonts. */
export function widthOf(texts: readonly string[]): number {
  return 7.8 * texts.reduce((most, { length }) => Math.max(most, length), 0);
}

/** The width of a picture that this title fits in. */
export function widthOfTitle(title: string): number {
  return 16 + 1.25 * widthOf([title]);
}

/** A picture's title, and a line on how to read it. */
export function heading(title: string, subtitle = ''): string {
  const bold = label(title, { x: 8, y: 22, 'font-size': 15, 'font-weight': 600 });
  return bold + (subtitle && label(subtitle, { x: 8, y: 42, 'font-size': 12, fill: '#555' }));
}

/** A picture that stands alone as a file, and can also stand in a page. */
export function svgDocument(width: number, height: number, ...children: string[]): string {
  const size = { width: Math.ceil(width), height: Math.ceil(height) };
  const style = { 'font-family': 'system-ui, sans-serif', 'font-size': 13, fill: '#1c1c1c' };
  const root = { xmlns: 'http://www.w3.org/2000/svg', ...size, viewBox: `0 0 ${size.width} ${size.height}`, ...style };
  return `${element('svg', root, element('rect', { ...size, fill: '#fff' }), ...children.map((child) => `\n${child}`))}\n`;
}
