/** Anything that JSON can hold. A scenario in the form may be faulty, so it has no finer type. */
type Json = any;

/** The part of Chart.js 3 that plot.js uses. index.html loads it. */
declare class Chart {
  constructor(canvas: HTMLCanvasElement, config: object);
  ctx: CanvasRenderingContext2D;
  chartArea: {left: number; right: number; top: number; bottom: number};
  scales: Record<
    string,
    {
      min: number;
      max: number;
      getPixelForValue(value: number): number;
      getValueForPixel(pixel: number): number;
    }
  >;
  data: {datasets: object[]};
  options: Json;
  update(mode: string): void;
  destroy(): void;
}
