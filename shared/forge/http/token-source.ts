/** This is not in policies.ts, because the published types must not import a package that is only bundled. */
export interface TokenSource {
  /** The value of the Authorization header. */
  readonly authorization: string | undefined;
  renewToken(): void;
}
