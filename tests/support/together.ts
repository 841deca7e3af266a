// Gives Deno several test files as one. It would otherwise load and warm up the engine afresh for each.
import { pathToFileURL } from "node:url";

for (const file of Deno.args) await import(pathToFileURL(file).href);
