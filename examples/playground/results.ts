// Runs the program in a worker, and shows the latest outcome.
import { Background } from "./background.ts";
import { button, byId, coloured, element } from "./dom.ts";
import type { Editor } from "./editor.ts";
import type { Program } from "./program.ts";
import type { Failure, Outcome } from "./running.ts";

const runner = new Background();
let latestTimer: ReturnType<typeof setTimeout> | undefined;

type Editors = ReadonlyMap<string, Editor>;

function failureNodes({ code, message, trace }: Failure, editors: Editors): HTMLElement[] {
  const visit = ({ file, line, column }: Failure["trace"][number]) => () => editors.get(file)?.goTo(line, column);
  const heading = [element("b", "", code), `: ${message}`];
  const first = trace.find(({ file }) => editors.has(file));
  const frames = trace.map((frame) => {
    const place = `${frame.file}:${frame.line}:${frame.column}`;
    const text = frame.function === "<module>" ? `at ${place}` : `in ${frame.function}, at ${place}`;
    return editors.has(frame.file) ? button("place frame", visit(frame), text) : element("div", "note", `  ${text}`);
  });
  return [first ? button("place error", visit(first), ...heading) : element("div", "error", ...heading), ...frames];
}

function show({ result, output, steps, milliseconds }: Outcome, editors: Editors): void {
  const nodes = typeof result === "string" ? [coloured(result, "json")] : failureNodes(result, editors);
  byId("result").replaceChildren(...nodes);
  byId("output").textContent = output;
  const count = `${steps.toLocaleString("en")} ${steps === 1 ? "step" : "steps"}`;
  byId("usage").textContent = `${count} · ${Math.ceil(milliseconds).toLocaleString("en")} ms`;
  byId("result-pane").ariaBusy = "false";
}

const breakdown = ({ message }: Error): Outcome => ({
  result: { code: "HostError", message, trace: [] },
  output: "",
  steps: 0,
  milliseconds: 0,
});

/** Takes the place of any earlier run. `editors` are by the name that their text has in a trace. */
export function runAfter(delayMs: number, program: Program, editors: Editors): void {
  clearTimeout(latestTimer);
  byId("result-pane").ariaBusy = "true";
  const timer = latestTimer = setTimeout(async () => {
    runner.interrupt("the program has changed");
    const outcome = await runner.ask("run", program).catch(breakdown);
    if (timer === latestTimer) show(outcome, editors);
  }, delayMs);
}
