const MOST_KEPT = 20;
const ERROR = /\berror\b|\w(Error|Exception)\b|\bfatal\b|\bpanic\b|\bERR!/i;
const NO_ERROR = /^\s+at |\b(0|no) errors?\b/i;

/** Picks out of a script's output, on either stream, what says why it failed. */
export class Complaints {
  readonly #errors: string[] = [];
  #last: string[] = [];

  add(lines: readonly string[]): void {
    // One search of the whole chunk spares most output a search of each line.
    if (this.#errors.length < MOST_KEPT && /err|exception|fatal|panic/i.test(lines.join("\n")))
      this.#errors.push(
        ...lines.filter((line) => ERROR.test(line) && !NO_ERROR.test(line)).slice(0, MOST_KEPT - this.#errors.length),
      );
    this.#last = [...this.#last, ...lines.slice(-MOST_KEPT)].slice(-MOST_KEPT);
  }

  /** A compiler's first error is the cause of the rest. A line that starts with its kind beats the source that a trace quotes. */
  get headline(): string | undefined {
    const stated = this.#errors.find((line) => !/^\s|\bthrow\b/.test(line));
    return (
      stated ??
      this.#errors[0] ??
      this.#last.findLast((line) => /fail/i.test(line)) ??
      this.#last.at(-1)
    )?.trim();
  }

  /** The errors, and then the end of the output. */
  get lines(): string[] {
    return [...this.#errors.filter((line) => !this.#last.includes(line)), ...this.#last];
  }
}
