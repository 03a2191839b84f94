/** Wraps content in an element. A path such as "a/b" nests one in another. */
export const tag = (path, content) =>
  path.split("/").reduceRight((inner, name) => `<${name}>${inner}</${name}>`, content);
