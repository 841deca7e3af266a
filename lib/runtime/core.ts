// What loading any plugin takes. It is most of the package, so it comes with the first load and not with the import.
export { loadProgram } from "./loading.ts";
export { LocalPlugin } from "./plugin.ts";
