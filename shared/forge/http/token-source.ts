/** Apart from the policies, so that the published types name no package that is only bundled. */
export interface TokenSource {
  /** The value of the header. */
  readonly authorization: string | undefined;
  renewToken(): void;
}
