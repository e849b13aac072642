import { edgesOf, type Box, type Point, type Region, type Shape } from '../../../wind/area.js';
import { element, type Attributes } from '../markup.js';

/** Metres to pixels, with north up. */
export class View {
  readonly scale: number;
  readonly width: number;
  readonly height: number;

  constructor(
    readonly box: Box,
    readonly corner: Point,
    maxWidth: number,
    maxHeight: number,
  ) {
    const east = box.high.x - box.low.x || 1;
    const north = box.high.y - box.low.y || 1;
    this.scale = Math.min(maxWidth / east, maxHeight / north);
    this.width = east * this.scale;
    this.height = north * this.scale;
  }

  place({ x, y }: Point): Point {
    const { corner, box, scale } = this;
    return { x: corner.x + (x - box.low.x) * scale, y: corner.y + (box.high.y - y) * scale };
  }

  dot(point: Point, radius: number, style: Attributes, ...children: string[]): string {
    const { x, y } = this.place(point);
    return element('circle', { cx: x, cy: y, r: radius, ...style }, ...children);
  }

  region(region: Region, style: Attributes): string {
    const paths = edgesOf(region).map((shape) => this.pathOf(shape));
    return element('path', { d: paths.join(''), 'fill-rule': 'evenodd', ...style });
  }

  private pathOf(shape: Shape): string {
    const text = ({ x, y }: Point): string => `${x.toFixed(1)} ${y.toFixed(1)}`;
    if ('corners' in shape) return `M${shape.corners.map((corner) => text(this.place(corner))).join('L')}Z`;
    const { x, y } = this.place(shape.centre);
    const radius = shape.radius * this.scale;
    const arc = `A${text({ x: radius, y: radius })} 0 1 0 `;
    const west = text({ x: x - radius, y });
    const east = text({ x: x + radius, y });
    return `M${west}${arc}${east}${arc}${west}Z`;
  }
}
