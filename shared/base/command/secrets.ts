import type { Diagnostic } from "../diagnostics/index.ts";
import { writeAtomically } from "../files/index.ts";
import { escapeHtml, escapeMarkdown, oneLine } from "../text/index.ts";

/** Masking anything shorter would shred ordinary text. */
const SHORTEST_MASKED = 6;

/** A value as each of our formats would write it. */
function listEncodings(value: string): string[] {
  return [
    value,
    oneLine(value),
    encodeURIComponent(value.replace(/\p{Surrogate}/gu, "")),
    Buffer.from(value).toString("base64").replace(/=+$/, ""),
    JSON.stringify(value).slice(1, -1),
    escapeMarkdown(value),
    escapeHtml(value),
    value.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;"),
  ];
}

/** Values that must reach no log, file or span. We mask them ourselves, since telling the agent of one means printing it. */
export class Secrets {
  #maskedTexts: string[] = [];

  static fromEnvironment(env: Readonly<Record<string, string | undefined>>): Secrets {
    const secrets = new Secrets();
    for (const name of ["GITHUB_TOKEN", "SYSTEM_ACCESSTOKEN"]) secrets.add(env[name]);
    return secrets;
  }

  add(value = ""): void {
    if (value.length < SHORTEST_MASKED || this.#maskedTexts.includes(value)) return;
    const encodings = listEncodings(value).filter(({ length }) => length >= SHORTEST_MASKED);
    // Longest first, in case one secret holds another.
    this.#maskedTexts = [...new Set([...this.#maskedTexts, ...encodings])].sort((a, b) => b.length - a.length);
  }

  readonly redact = (text: string): string =>
    this.#maskedTexts.reduce((redacted, form) => redacted.replaceAll(form, "***"), text);

  redactDiagnostic({ message, location }: Diagnostic): Diagnostic {
    return {
      message: this.redact(message),
      ...(location && { location: { ...location, path: this.redact(location.path) } }),
    };
  }

  /** Writes a file for upload, with secrets masked. The agent does not mask the files that it uploads. */
  writeMasked(path: string, content: string): void {
    // In JSON only strings are masked: a number that happens to spell a secret must stay a number.
    const isJson = content.startsWith("{") && this.redact(content) !== content;
    writeAtomically(path, isJson ? content.replace(/"(?:[^"\\]+|\\.)*"/g, this.redact) : this.redact(content));
  }
}
