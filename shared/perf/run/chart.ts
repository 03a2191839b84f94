// The report's chart: every sample as a dot, in percent of the baseline's mean, which shows the noise beside the change.
import { escapeHtml as escape } from "../../base/text/index.ts";
import { formatInterval, formatRate, VERDICT_COLOURS } from "./describe.ts";
import type { PerfResults, TestResult } from "./results.ts";
import { geometricMean } from "./statistics.ts";
import { formatLabel } from "./test-list.ts";

const WIDTH = 1000;
const LABEL_WIDTH = 300;
const ROW_HEIGHT = 46;
const MARGIN = 30;
const MOST_INTERVALS = 8;
const LONGEST_LABEL = 38;

interface Axis {
  /** The percentages that get a grid line. */
  readonly ticks: readonly number[];
  /** Turns a percentage into a coordinate. */
  readonly x: (percent: number) => string;
}

/** Where a rate is drawn in one row, and what its tooltip says. */
interface RateScale {
  readonly toX: (rate: number) => string;
  readonly describe: (rate: number) => string;
}

/** Draws the tests that have samples, under a heading. Empty when none has any. */
export function drawChart({ tests, threshold, isTimed }: PerfResults): string {
  const measured = tests.filter(({ median }) => median !== undefined);
  if (measured.length === 0) return "";
  const axis = fitAxis([-threshold, 1, ...measured.flatMap(plottedPercentages)]);
  const bottom = MARGIN + measured.length * ROW_HEIGHT;
  const hasBaseline = measured.some(({ baseline }) => baseline);
  const describe = (rate: number): string => (isTimed ? `${formatRate(1 / rate)} s` : `${formatRate(rate)} ops/s`);
  const shapes = [
    ...axis.ticks.map((percent) => drawTick(percent, axis.x(percent), bottom)),
    hasBaseline ? drawThreshold(axis.x(-threshold), bottom) : "",
    ...measured.map((test, row) => drawRow(test, axis, MARGIN + (row + 0.5) * ROW_HEIGHT, describe)),
  ];
  return `<h2>Samples</h2>
<p class="soft"><span class="own">&#9679;</span> This run and &#9679; the baseline, against the baseline's mean if there is one. Left is slower. A bar marks a mean, and a band the 95% interval of the change.</p>
<svg role="img" aria-label="Each test's samples" viewBox="0 0 ${WIDTH} ${bottom + MARGIN}">${shapes.join("\n")}</svg>`;
}

/** How far a rate lies from the baseline's mean, or from the test's own mean when it has no baseline. */
function percentFromMean(test: TestResult, rate: number): number {
  return (rate / geometricMean((test.baseline ?? test).samples) - 1) * 100;
}

function plottedPercentages(test: TestResult): number[] {
  const rates = [...test.samples, ...(test.baseline?.samples ?? [])];
  return [...rates.map((rate) => percentFromMean(test, rate)), ...(test.interval ?? [])];
}

/** Chooses ticks that are 1, 2 or 5 times a power of ten apart, and that reach a little past all the percentages. */
function fitAxis(percentages: readonly number[]): Axis {
  const least = percentages.reduce((a, b) => Math.min(a, b));
  const most = percentages.reduce((a, b) => Math.max(a, b));
  const magnitude = 10 ** Math.floor(Math.log10((most - least) / MOST_INTERVALS));
  const factor = [1, 2, 5].find((each) => (most - least) / (each * magnitude) <= MOST_INTERVALS) ?? 10;
  const spacing = factor * magnitude;
  const first = Math.floor(least / spacing - 0.01);
  const last = Math.ceil(most / spacing + 0.01);
  return {
    ticks: Array.from({ length: last - first + 1 }, (_, i) => Number(((first + i) * spacing).toPrecision(6))),
    x(percent) {
      const fraction = (percent / spacing - first) / (last - first);
      return (LABEL_WIDTH + fraction * (WIDTH - LABEL_WIDTH - MARGIN)).toFixed(1);
    },
  };
}

function drawVerticalLine(attributes: string, x: string, bottom: number): string {
  return `<line ${attributes} x1="${x}" x2="${x}" y1="${MARGIN - 6}" y2="${bottom}"/>`;
}

function drawTick(percent: number, x: string, bottom: number): string {
  const line = drawVerticalLine(`class="${percent === 0 ? "soft" : "grid"}"`, x, bottom);
  return `${line}<text class="soft" text-anchor="middle" x="${x}" y="${bottom + 18}">${percent > 0 ? "+" : ""}${percent}%</text>`;
}

function drawThreshold(x: string, bottom: number): string {
  const line = drawVerticalLine('class="bad" stroke-dasharray="5 4"', x, bottom);
  return `${line}<text class="bad" text-anchor="middle" x="${x}" y="16">threshold</text>`;
}

function drawRow(test: TestResult, axis: Axis, y: number, describe: (rate: number) => string): string {
  const scale = { toX: (rate: number): string => axis.x(percentFromMean(test, rate)), describe };
  const label = `<text x="0" y="${y + 5}">${escape(shorten(formatLabel(test)))}</text>`;
  const series = test.baseline
    ? drawSamples(test.baseline.samples, "soft", scale, y - 8) + drawSamples(test.samples, "own", scale, y + 8)
    : drawSamples(test.samples, "own", scale, y);
  return label + drawInterval(test, axis, y) + series;
}

function shorten(label: string): string {
  return label.length > LONGEST_LABEL ? `${label.slice(0, 12)}...${label.slice(-23)}` : label;
}

function drawInterval(test: TestResult, axis: Axis, y: number): string {
  if (!test.interval) return "";
  const [low, high] = test.interval;
  const left = Number(axis.x(low));
  const width = Number(axis.x(high)) - left;
  return `<rect class="${VERDICT_COLOURS[test.verdict]}" x="${left}" y="${y - 1}" width="${width.toFixed(1)}" height="18" rx="3"><title>${formatInterval(test)}</title></rect>`;
}

function drawSamples(rates: readonly number[], colour: string, { toX, describe }: RateScale, y: number): string {
  const dots = rates.map(
    (rate) => `<circle cx="${toX(rate)}" cy="${y}" r="5"><title>${describe(rate)}</title></circle>`,
  );
  const meanX = toX(geometricMean(rates));
  return `<g class="${colour}">${dots.join("")}<line stroke-width="2" x1="${meanX}" x2="${meanX}" y1="${y - 8}" y2="${y + 8}"/></g>`;
}
