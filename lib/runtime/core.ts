// What loading any plugin takes. It is most of the package, so it comes with the first load and not with the import.
import { makeSpecimens } from "../iris/specimens.ts";

export { loadProgram } from "./loading.ts";
export { LocalPlugin } from "./plugin.ts";

export const specimens: readonly object[] = makeSpecimens();
