export { declarationsFor } from "./check/typescript/declarations.ts";
