import { parseDecimal } from '../../base/files/decimal.js';
import { Table } from '../../base/files/table.js';
import { readTextFile } from '../../base/files/text-file.js';
import { errorAt, InputError, quote } from '../../base/input-error.js';
import { crossingSides, sizeOf, type Point, type Shape } from '../area.js';

const FORMS = 'rectangle:WIDTH,HEIGHT[,X,Y], circle:RADIUS[,X,Y], polygon:X,Y,X,Y,X,Y… or a CSV file of corners';
const MAX_CORNERS = 5000;
const FURTHEST = 1e8;

/** A shape as a flag gives it. A rectangle is placed by its south-west corner and a circle by its centre. */
export function readShape(text: string): Shape {
  const [, form, list] = /^(rectangle|circle|polygon):(.*)$/is.exec(text) ?? [];
  const fault = (cause: string): InputError => new InputError(`${form ? quote(text) : text}: ${cause}`);
  if (!form && !/\.\w+$/.test(text)) throw fault(`expected ${FORMS}`);
  const shape = form
    ? shapeOf(
        form.toLowerCase(),
        list
          .split(/[\s,;x]+/)
          .filter(Boolean)
          .map(parseDecimal),
      )
    : { corners: readPoints(text) };
  if (!shape) throw fault(`expected ${FORMS}, in metres`);
  if ('corners' in shape) {
    if (shape.corners.length > MAX_CORNERS) throw fault(`a polygon may have at most ${MAX_CORNERS} corners`);
    const crossing = crossingSides(shape.corners);
    if (crossing)
      throw fault(`the sides from corners ${crossing[0] + 1} and ${crossing[1] + 1} cross; list the corners in order`);
  }
  if (!(sizeOf(shape).surface > 0)) throw fault('the shape has no area');
  return shape;
}

/** Reads a table with the columns x and y, in metres east and north. */
export function readPoints(file: string): Point[] {
  const columnsIn = (cells: readonly string[]): number[] =>
    ['x|easting', 'y|northing'].map((name) =>
      cells.findIndex((title) => new RegExp(`^(${name})(_m| ?[([]m[)\\]])?$`, 'i').test(title)),
    );
  const table = Table.find(readTextFile(file), file, (cells) => !columnsIn(cells).includes(-1));
  if (!table || table.lines.length === 0)
    throw errorAt({ file }, 'expected a table with the columns x and y, in metres');
  const [east, north] = columnsIn(table.header.cells);
  return table.lines.map((line) => {
    const point = { x: table.number(line, east), y: table.number(line, north) };
    if (Math.hypot(point.x, point.y) > FURTHEST) throw table.error(line, 'the point is not on Earth; expected metres');
    return point;
  });
}

function shapeOf(form: string, numbers: readonly number[]): Shape | undefined {
  if (!numbers.every((value) => Math.abs(value) <= FURTHEST)) return undefined;
  if (form === 'circle') {
    const [radius, x = 0, y = 0] = numbers;
    return [1, 3].includes(numbers.length) && radius > 0 ? { centre: { x, y }, radius } : undefined;
  }
  if (form === 'rectangle') {
    const [width, height, x = 0, y = 0] = numbers;
    const isValid = [2, 4].includes(numbers.length) && width > 0 && height > 0;
    return isValid ? shapeOf('polygon', [x, y, x + width, y, x + width, y + height, x, y + height]) : undefined;
  }
  if (numbers.length < 6 || numbers.length % 2 !== 0) return undefined;
  return {
    corners: Array.from({ length: numbers.length / 2 }, (_, k) => ({ x: numbers[2 * k], y: numbers[2 * k + 1] })),
  };
}
