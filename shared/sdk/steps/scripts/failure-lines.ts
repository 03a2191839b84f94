const MAX_KEPT = 20;
const ERROR = /\berror\b|\w(Error|Exception)\b|\bfatal\b|\bpanic\b|\bERR!/i;
/** A stack frame, or a count such as "0 errors". */
const NOT_AN_ERROR = /^\s+at |\b(0|no) errors?\b/i;
/** Matches wherever `ERROR` does. One search of a whole chunk with it spares most output a search of each line. */
const MAY_HAVE_ERROR = /err|exception|fatal|panic/i;
/** An indented line or a `throw` is usually source code that a stack trace quotes, and not the message. */
const QUOTED_SOURCE = /^\s|\bthrow\b/;

/** Picks out of a script's output, on either stream, the lines that say why it failed. */
export class FailureLines {
  readonly #firstErrors: string[] = [];
  #lastLines: string[] = [];

  add(lines: readonly string[]): void {
    const room = MAX_KEPT - this.#firstErrors.length;
    if (room > 0 && MAY_HAVE_ERROR.test(lines.join("\n"))) {
      const errors = lines.filter((line) => ERROR.test(line) && !NOT_AN_ERROR.test(line));
      this.#firstErrors.push(...errors.slice(0, room));
    }
    this.#lastLines = [...this.#lastLines, ...lines.slice(-MAX_KEPT)].slice(-MAX_KEPT);
  }

  /** The one line that best says why. The first error is preferred, since in a compiler it causes the rest. */
  get headline(): string | undefined {
    const line =
      this.#firstErrors.find((error) => !QUOTED_SOURCE.test(error)) ??
      this.#firstErrors[0] ??
      this.#lastLines.findLast((last) => /fail/i.test(last)) ??
      this.#lastLines.at(-1);
    return line?.trim();
  }

  /** The errors, and then the end of the output. */
  get lines(): string[] {
    return [...this.#firstErrors.filter((line) => !this.#lastLines.includes(line)), ...this.#lastLines];
  }
}
