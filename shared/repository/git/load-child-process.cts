// CommonJS, because only require() can load late and still synchronously.
// This module brings Node's network code with it, which takes a tenth of a typical matrix's time.
export = (): typeof import("node:child_process") =>
  require("node:child_process") as typeof import("node:child_process");
