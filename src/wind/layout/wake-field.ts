import { WakeKernel, type KernelWind } from '../../kernels/wake-kernel.js';
import type { Point } from '../area.js';

/** A layout's mean power in kW, kept up to date as single turbines come and go. */
export class WakeField {
  readonly layout: Point[] = [];
  power = 0;
  /** How many places have been valued, which is what the work costs. */
  trials = 0;
  private readonly kernel: WakeKernel;

  /** The kernel's single precision needs an origin near the farm. */
  constructor(
    wind: KernelWind,
    capacity: number,
    private readonly origin: Point,
  ) {
    this.kernel = new WakeKernel(wind, capacity);
  }

  /** The power that one more turbine would add there. */
  gainAt({ x, y }: Point): number {
    this.trials++;
    return this.kernel.tryPlace(this.layout.length, x - this.origin.x, y - this.origin.y);
  }

  add(point: Point): void {
    this.trials++;
    this.power += this.kernel.add(this.layout.length, point.x - this.origin.x, point.y - this.origin.y);
    this.layout.push(point);
  }

  /** The last turbine takes its number. Gives the power that is lost. */
  remove(turbine: number): number {
    const { layout } = this;
    this.trials++;
    const loss = this.kernel.remove(layout.length, turbine);
    layout[turbine] = layout[layout.length - 1];
    layout.pop();
    this.power -= loss;
    return loss;
  }

  reset(layout: readonly Point[]): void {
    this.layout.length = 0;
    this.power = 0;
    for (const point of layout) this.add(point);
  }
}
