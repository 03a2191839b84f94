// CommonJS, because only require() can load a bundled library late and still synchronously.
// Starting the YAML library takes longer than generating a typical matrix from JSON.
export = (): typeof import("yaml") => require("yaml") as typeof import("yaml");
