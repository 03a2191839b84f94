/** Apart from the policies, so that the published types name no package that is only bundled. */
export interface TokenSource {
  readonly token: string | undefined;
  renewToken(): void;
}
