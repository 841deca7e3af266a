// What loading any plugin takes. It is most of the package, so it comes with the first load and not with the import.
import { makeSpecimens } from "../iris/guest/specimens.ts";
import { keepSpecimens } from "../sandbox/specimens.ts";

export { loadProgram } from "./link/loading.ts";
export { LocalPlugin } from "./plugin.ts";

keepSpecimens(makeSpecimens);
