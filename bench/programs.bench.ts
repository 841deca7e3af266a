// Three larger programs in edition 2, against JavaScript with the same algorithms.
import { JOBS } from "./programs/jobs.ts";
import { compareWithJavaScript } from "./side-by-side.ts";

await compareWithJavaScript(new URL("./programs/", import.meta.url), JOBS);
