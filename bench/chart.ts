// Draws the comparison with the peers as SVG: one row for each workload, on a logarithmic scale of time.
import { rounded } from "./measure.ts";

export interface ChartRow {
  readonly title: string;
  /** One for each series, as a multiple of plain JavaScript's time, or Infinity where it cannot finish. */
  readonly ratios: readonly number[];
}

const COLOURS = ["#0072b2", "#56b4e9", "#e69f00", "#cc79a7", "#009e73"];
const TICKS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000];
const [LEAST_RATIO, LEFT, WIDTH, TOP, BAR, GAP] = [0.5, 230, 500, 64, 11, 10];

function text(x: number, y: number, content: string, attributes = ""): string {
  return `<text x="${Math.round(x)}" y="${y}" ${attributes}>${content}</text>`;
}

export function chart(heading: string, series: readonly string[], rows: readonly ChartRow[]): string {
  const greatest = Math.max(...rows.flatMap(({ ratios }) => ratios).filter(Number.isFinite));
  const xOf = (ratio: number): number =>
    LEFT + Math.round(WIDTH * Math.max(Math.log(ratio / LEAST_RATIO), 0) / Math.log(greatest / LEAST_RATIO));
  const rowHeight = BAR * series.length + GAP;
  const bottom = TOP + rowHeight * rows.length;

  const legend = series.flatMap((name, index) => [
    `<rect x="${12 + 140 * index}" y="36" width="12" height="12" fill="${COLOURS[index]}"/>`,
    text(30 + 140 * index, 46, name),
  ]);
  const grid = TICKS.filter((tick) => tick <= greatest).flatMap((tick) => [
    `<path d="M${xOf(tick)} ${TOP - 4}V${bottom}" stroke="${tick === 1 ? "#555" : "#ddd"}"/>`,
    text(xOf(tick), bottom + 14, `${tick}×`, 'text-anchor="middle"'),
  ]);
  const bars = rows.flatMap(({ title, ratios }, row) => {
    const top = TOP + rowHeight * row;
    const marks = ratios.flatMap((ratio, index) =>
      ratio === Infinity
        ? [text(LEFT + 4, top + BAR * index + 9, `${series[index]} ran out of memory`, 'font-size="10"')]
        : [
          `<path d="M${LEFT} ${top + BAR * index + 5}H${xOf(ratio)}" stroke="${COLOURS[index]}" stroke-width="10"/>`,
          text(xOf(ratio) + 4, top + BAR * index + 9, rounded(ratio), 'font-size="10"'),
        ]
    );
    return [text(LEFT - 8, top + rowHeight / 2, title, 'text-anchor="end"'), ...marks];
  });
  const size = `width="${LEFT + WIDTH + 50}" height="${bottom + 24}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="12">`,
    `<rect ${size} fill="white"/>`,
    text(12, 22, heading, 'font-size="14" font-weight="bold"'),
    ...legend,
    ...grid,
    ...bars,
    "</svg>\n",
  ].join("\n");
}
