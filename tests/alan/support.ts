import { assembleAlan } from "../../lib/alan/asm.ts";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { capturedIo, ENGINES } from "../support/harness.ts";

export const HEADER = "Alan Graphcode Assembler v0.0.1";
export const PATIENT = { timeMs: 120_000 };

const CLOSURE_CELLS = { RESULT: "@-9223372036854775808", ARG0: "@-9223372036854775807", ARG1: "@-9223372036854775806" };

/**
 * AGA from a shorthand. `{5}`, `{2.5f64}` and `{"text"}` are globals; RESULT, ARG0 and ARG1 are the closure cells;
 * `on NAME:`, `on NAME 8:` and `fn NAME:` begin blocks and declare their events. `;` ends a statement as a line does.
 */
export function aga(shorthand, size = 16) {
  const globals = new Map();
  let next = -1;
  const addressOf = (_, written) => {
    const literal = /^-?\d+$/.test(written) ? `${written}i64` : written;
    if (!globals.has(literal)) {
      globals.set(literal, next);
      next -= literal.startsWith('"') ? 8 + 8 * Math.ceil(new TextEncoder().encode(JSON.parse(literal)).length / 8) : 8;
    }
    return `@${globals.get(literal)}`;
  };
  const code = shorthand.replace(/\{("(?:[^"\\]|\\.)*"|[\w.-]+)\}/g, addressOf)
    .replace(/\b(?:RESULT|ARG0|ARG1)\b/g, (name) => CLOSURE_CELLS[name]);

  const events = new Map();
  let id = 0;
  const lines = code.replaceAll(":", ":\n").split(/[;\n]/).map((line) => line.trim()).filter(Boolean).map((line) => {
    const [isHead, word, name, payload = 0] = /^(on|fn) (\w+)(?: (-?\d+))?:$/.exec(line) ?? [];
    if (!isHead) return `  ${line} #${id++}`;
    if (name !== "_start" && name !== "__conn") events.set(name, payload);
    id = 0;
    return `${word === "on" ? "handler" : "closure"} for ${name} with size ${size}`;
  });
  return [
    HEADER,
    "globalMem",
    ...[...globals].map(([literal, address]) => `  @${address}: ${literal}`),
    "customEvents",
    ...[...events].map(([name, payload]) => `  ${name}: ${payload}`),
    ...lines,
    "",
  ].join("\n");
}

/** A plugin that may print and sleep, with what it has printed. For use with `await using`. */
export async function load(content, { allow = [], limits, name, ...options } = {}) {
  const { io, stdout } = capturedIo();
  const manifest = { allow: ["Print", "SleepMs", ...allow] };
  const runtime = createRuntime({ manifest, io, limits: { ...PATIENT, ...limits }, ...options });
  const plugin = await runtime.load(content, { name: name ?? (typeof content === "string" ? "test.aga" : "test.agc") });
  return { runtime, plugin, stdout, [Symbol.asyncDispose]: () => runtime.close() };
}

export async function runOnce(content, options) {
  await using guest = await load(content, options);
  const { value, usage } = await guest.plugin.run();
  return { output: guest.stdout(), code: value, steps: usage.steps };
}

/** Runs a program as text and as binary on both engines, which must all agree, steps included. */
export async function run(source, options = {}) {
  const outcomes = [];
  for (const content of [source, assembleAlan("test.aga", source)]) {
    for (const engine of ENGINES) outcomes.push(await runOnce(content, { ...options, engine }));
  }
  for (const outcome of outcomes) assertEquals(outcome, outcomes[0]);
  return outcomes[0];
}

export const outputOf = async (shorthand, options) => (await run(aga(shorthand), options)).output;

const OBSERVER = `
  import "stdlib/alan.iris" as Alan
  import "program.aga" as Program
  let observe payload = let code = Program.emit_go payload in Alan.dsgetv "test" "seen"
`;

/** Statements that hand a cell to `observer`. They use @15. */
export const observe = (cell) => `@15 = someM(${cell}); dssetv({"test"}, {"seen"}, @15)`;

/** A function that emits `go` with a payload and gives what the program passed to `observe`. */
export async function observer(shorthand, options = {}) {
  const guest = await load(OBSERVER, { ...options, name: "test.iris", modules: { "program.aga": aga(shorthand) } });
  const emit = async (payload) => (await guest.plugin.call("observe", [payload])).value[1];
  return Object.assign(emit, guest);
}

/** What `cell` holds after these statements, on both engines. Closures follow in `rest`. */
export async function valueAfter(statements, cell, rest = "", payload = []) {
  const values = [];
  for (const engine of ENGINES) {
    await using emit = await observer(`on go -1: ${statements}; ${observe(cell)}; ${rest}`, { engine });
    values.push(await emit(payload));
  }
  assertEquals(values[1], values[0]);
  return values[0];
}

/** Statements that put the first items of the array in `from` into @1, @2 and so on. */
export const spread = (from, count) =>
  Array.from({ length: count }, (_, index) => `@${index + 1} = register(${from}, {${index}})`).join("; ");
