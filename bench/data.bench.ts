// Everyday work on data in edition 2, against JavaScript and its usual libraries.
import { JOBS } from "./data/jobs.ts";
import { compareWithJavaScript } from "./side-by-side.ts";

await compareWithJavaScript(new URL("./data/", import.meta.url), JOBS);
