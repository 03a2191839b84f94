/** Masking anything shorter would shred ordinary text. */
const SHORTEST_MASKED = 6;

/** Values that must reach no log, file or span. We mask them ourselves, since telling the agent of one means printing it. */
export class Secrets {
  #forms: string[] = [];

  static fromEnvironment(env: Readonly<Record<string, string | undefined>>): Secrets {
    const secrets = new Secrets();
    for (const name of ["GITHUB_TOKEN", "SYSTEM_ACCESSTOKEN"]) secrets.add(env[name]);
    return secrets;
  }

  add(value = ""): void {
    if (value.length < SHORTEST_MASKED || this.#forms.includes(value)) return;
    const forms = [value, encodeURIComponent(value), Buffer.from(value).toString("base64").replace(/=+$/, "")];
    // Longest first, in case one secret holds another.
    this.#forms = [...new Set([...this.#forms, ...forms])].sort((a, b) => b.length - a.length);
  }

  redact(text: string): string {
    return this.#forms.reduce((redacted, form) => redacted.replaceAll(form, "***"), text);
  }
}
