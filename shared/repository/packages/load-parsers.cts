// CommonJS, so that each library starts only when first used; see shared/base/files/load-yaml.cts.
export = {
  yaml: (): typeof import("js-yaml") => require("js-yaml") as typeof import("js-yaml"),
  toml: (): typeof import("smol-toml") => require("smol-toml") as typeof import("smol-toml"),
  xml: (): typeof import("@rgrove/parse-xml") => require("@rgrove/parse-xml") as typeof import("@rgrove/parse-xml"),
  picomatch: (): typeof import("picomatch") => require("picomatch") as typeof import("picomatch"),
};
