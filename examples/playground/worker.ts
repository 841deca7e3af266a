// What the page does off its own thread. It starts this twice, so that a long run does not hold up completion.
import { analyse, type Analysis } from "../../lib/runtime/editing.ts";
import { messageOf } from "../../lib/sandbox/errors.ts";
import { createRuntime, IrisError } from "../../mod.ts";
import { type Language, sourceFileOf } from "./program.ts";
import { run } from "./running.ts";

export type Problem = Analysis["diagnostics"][number];

let latest: { readonly source: string; readonly analysis: Promise<Analysis> } | undefined;

function analysisOf(source: string): Promise<Analysis> {
  if (latest?.source !== source) {
    latest = { source, analysis: analyse(source, { name: sourceFileOf("iris"), edition: 2 }) };
  }
  return latest.analysis;
}

/** The other languages are checked by loading, which runs nothing. */
async function loadProblems(source: string, language: Language): Promise<Problem[]> {
  await using runtime = createRuntime();
  try {
    await runtime.load(source, { name: sourceFileOf(language) });
    return [];
  } catch (error) {
    if (!(error instanceof IrisError)) throw error;
    const { line = 1, column = 1 } = error.trace.at(0) ?? {};
    const start = source.split("\n", line - 1).reduce((offset, text) => offset + text.length + 1, column - 1);
    const end = start + (/^[\w:]+|^./u.exec(source.slice(start))?.[0].length ?? 0);
    return [{ start, end, severity: "error", code: error.code, message: error.message }];
  }
}

const JOBS = {
  run,
  problems: async (source: string, language: Language): Promise<readonly Problem[]> =>
    language === "iris" ? (await analysisOf(source)).diagnostics : await loadProblems(source, language),
  hover: async (source: string, offset: number) => await (await analysisOf(source)).hover(offset),
  complete: async (source: string, offset: number) => await (await analysisOf(source)).complete(offset),
};

export type Jobs = typeof JOBS;

interface Order {
  readonly job: keyof Jobs;
  readonly args: unknown[];
}

addEventListener("message", async (event) => {
  const { data: { job, args }, ports: [port] } = event as MessageEvent<Order>;
  try {
    port.postMessage({ value: await Reflect.apply(JOBS[job], undefined, args) });
  } catch (error) {
    port.postMessage({ error: messageOf(error) });
  }
});
Reflect.get(globalThis, "postMessage")("ready");
