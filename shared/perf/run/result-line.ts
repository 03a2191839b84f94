import { defuse } from "../../base/text/index.ts";

const NUMBER = String.raw`\d[\d,.'\u2019\u00a0\u202f ]{0,40}(?:e[+-]?\d+)?`;
const RESULT = new RegExp(
  String.raw`Completed (${NUMBER}) operations? in a weighted-average of (${NUMBER})s \((${NUMBER}) ops/s, (${NUMBER}|\u221e|Infinity|NaN) s/op`,
  "i",
);
/** The Rust framework's line, in its current form and in its older one. */
const RUST =
  /Completed test iteration \d+\/\d+ - (?:([\d.e+-]+) operations\/second|(\d+) iterations run in ([\d.]+) s)/;

/** The figures of a result line, as they were printed. */
interface Figures {
  readonly operations: string;
  readonly seconds: string;
  readonly rate: string;
  readonly secondsEach: string;
}

/** What the figures mean if one character is the decimal mark, and how badly that fits them. */
interface Interpretation {
  readonly rate: number;
  readonly secondsEach: number;
  readonly malformedFigures: number;
  /** How far the figures contradict one another. 0 when they agree. */
  readonly disagreement: number;
}

/** Returns the operations per second in a test's result line, and undefined for any other line. */
export function parseResultLine(line: string): number | undefined {
  if (!/Completed /i.test(line)) return undefined;
  const plain = defuse(line);
  const rust = RUST.exec(plain);
  if (rust) {
    const [, rate, iterations, seconds] = rust;
    return rate ? Number(rate) : Number(iterations) / Number(seconds);
  }
  const match = RESULT.exec(plain);
  if (!match) return undefined;
  const figures = { operations: match[1]!, seconds: match[2]!, rate: match[3]!, secondsEach: match[4]! };
  const { rate, secondsEach } = chooseInterpretation(figures);
  // A slow test's rate is rounded to few digits, or to zero, so its time for one operation is more exact.
  return rate < 0.1 && secondsEach > 1 ? 1 / secondsEach : rate;
}

/** "1,234" depends on the test's locale. The right decimal mark makes the figures well formed, and makes them agree. */
function chooseInterpretation(figures: Figures): Interpretation {
  const point = interpret(figures, ".");
  const comma = interpret(figures, ",");
  if (comma.malformedFigures !== point.malformedFigures)
    return comma.malformedFigures < point.malformedFigures ? comma : point;
  return comma.disagreement < point.disagreement ? comma : point;
}

function interpret(figures: Figures, decimalMark: string): Interpretation {
  const operations = Number(figures.operations.replace(/\D/g, ""));
  const seconds = parseNumber(figures.seconds, decimalMark);
  const rate = parseNumber(figures.rate, decimalMark);
  const secondsEach = parseNumber(figures.secondsEach, decimalMark);
  // Both of these ratios are 1 when the figures agree.
  const disagreement = [operations / seconds / rate, rate * secondsEach]
    .map((ratio) => Math.abs(Math.log(ratio)))
    .filter(Number.isFinite)
    .reduce((sum, distance) => sum + distance, 0);
  const malformed = [figures.seconds, figures.rate, figures.secondsEach].filter(
    (text) => !isWellFormed(text, decimalMark),
  );
  return { rate, secondsEach, malformedFigures: malformed.length, disagreement };
}

function parseNumber(text: string, decimalMark: string): number {
  return Number(text.replace(new RegExp(`[^\\de+\\-${decimalMark}]`, "gi"), "").replace(",", "."));
}

/** The other mark may only group the digits before the decimal one: in threes, or in twos as in India. */
function isWellFormed(text: string, decimalMark: string): boolean {
  const group = decimalMark === "." ? "," : ".";
  const whole = `\\d*|[1-9]\\d{0,2}([${group}]\\d{2,3})*[${group}]\\d{3}`;
  return new RegExp(`^(${whole})([${decimalMark}]\\d+)?$`).test(text.replace(/e.*|[^\d.,]/gi, ""));
}
