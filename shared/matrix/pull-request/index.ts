export { prMatrixCommand } from "./command.ts";
export { generatePrMatrix, type PrMatrix, type PrMatrixOptions } from "./generate.ts";
