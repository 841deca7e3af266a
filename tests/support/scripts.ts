// Guest scripts with their expectations in comments.
//
//   -- limits: steps 100, depth 50
//   -- allow: Print, FileRead "data/**"
//   let sum = 1 + 1      -- expect: 2
//   let text = show sum  -- expect: "2"
//   let loud = print "a" -- expect output: "a"
//   let bad = 1 / 0      -- expect error: DivisionByZero by zero
//   let share n = 1 / n
//   let worse = share 0  -- expect error at share: DivisionByZero
//
// An expectation belongs to the last top-level `let` before it, which should be a constant. A value is written as
// `show` gives it, so a String is quoted. After an error's code, any further words must occur in its message.
// `-- expect load error: Code` is for a script that does not load.
//
// An error must point at the line of its comment, unless `at` names another: `at share` is where `share` was last
// declared, `at share+2` two lines below that, and `at -1` the line above the comment. An error in an import counts
// where the script called it; a tail call leaves no trace of that, so write `(f x,)`.
import { readFileSync } from "node:fs";
import { createRuntime, IrisError } from "../../mod.ts";
import { assert, assertEquals } from "./assert.ts";
import { assertFails, capturedIo } from "./harness.ts";

const EXPECTATION = /-- expect(?: (output)| (error|load error)(?: at ([A-Za-z_]\w*)?([+-]\d+)?)?)?: ?(.*)$/;
const DECLARATION = /^(let|and|type|val) (?:rec )?(\w+)/;

/** More calls than `auto` interprets before it compiles a function. */
const HOT_ROUNDS = 520;
const CHEAP = { steps: 200, allocBytes: 2 ** 13 };
/** A replayed call computes its constants afresh, and with this log it stops short of its first effect. */
const NO_EFFECTS = '{"format":"iris-recording","version":1}\n';

function expectationsOf(path, text) {
  const declaredAt = new Map();
  const expectations = [];
  let name;
  for (const [index, source] of text.split("\n").entries()) {
    const line = index + 1;
    const [, keyword, declared] = DECLARATION.exec(source) ?? [];
    if (declared) declaredAt.set(declared, line);
    if (keyword === "let") name = declared;
    if (!/-- expect\b/.test(source)) continue;

    const [found, output, error, anchor, offset = 0, wanted] = EXPECTATION.exec(source) ?? [];
    assert(found, `${path}:${line}: this expectation has no known form`);
    assert(!anchor || declaredAt.has(anchor), `${path}:${line}: nothing above declares \`${anchor}\``);
    const errorLine = (anchor ? declaredAt.get(anchor) : line) + Number(offset);
    expectations.push({ name, kind: output ?? error ?? "value", wanted: wanted.trim(), line, errorLine });
  }
  return expectations;
}

function optionsOf(text) {
  const header = (key) =>
    [...text.matchAll(new RegExp(`^-- ${key}: (.*)$`, "gm"))].flatMap(([, list]) => list.split(/, */));
  const limits = Object.fromEntries(
    header("limits").map((pair) => pair.split(" ")).map(([key, n]) => [key, Number(n)]),
  );
  return { limits: { timeMs: 120_000, ...limits }, manifest: { allow: header("allow"), deny: header("deny") } };
}

async function checkError(action, path, { wanted, errorLine }) {
  const [code, ...words] = wanted.split(" ");
  const { trace } = await assertFails(action, code, words.join(" "));
  const line = trace.find(({ file }) => file === path)?.line;
  assertEquals(line, errorLine, `the error is on line ${line}, not ${errorLine}`);
}

/** The text of a quoted String. The guest's lexer is under test, so JSON reads it. */
function unquoted(literal) {
  const asJsonEscape = (escape, zero, hex) => {
    if (!zero && !hex) return escape === "\\$" ? "$" : escape;
    return JSON.stringify(String.fromCodePoint(parseInt(hex ?? zero, 16))).slice(1, -1);
  };
  return JSON.parse(literal.replace(/\\(?:(0)|u\{(\w+)\}|.)/g, asJsonEscape));
}

/** `show: true` leaves a String unquoted. No other value reaches the host as the very text that shows it. */
async function isString(plugin, name, shown) {
  const { value } = await outcomeOf(plugin.run(name));
  return typeof value === "string" && value === shown;
}

async function checkValue(plugin, { name, wanted }, shown) {
  if (await isString(plugin, name, shown)) {
    assert(wanted.startsWith('"'), `expected ${wanted}, got the String ${JSON.stringify(shown)}`);
    assertEquals(shown, unquoted(wanted));
  } else {
    // Unit is shown as nothing, and has two literals.
    assertEquals(shown ?? (wanted === "null" ? "null" : "()"), wanted);
  }
}

/** Runs one expectation, and gives the steps that it took. */
async function checkExpectation(plugin, output, expectation) {
  const run = () => plugin.run(expectation.name, [], { show: true });
  if (expectation.kind === "error") return await checkError(run, plugin.name, expectation);
  const before = output().length;
  const { value, usage } = await run();
  if (expectation.kind === "output") assertEquals(output().slice(before), unquoted(expectation.wanted));
  else await checkValue(plugin, expectation, value);
  return usage.steps;
}

async function outcomeOf(run) {
  try {
    const { value, usage } = await run;
    return { value, steps: usage.steps };
  } catch (error) {
    if (!(error instanceof IrisError)) throw error;
    return { code: error.code, message: error.message, trace: error.trace };
  }
}

/** Computes a pure and cheap constant until it is compiled for the values that it has met, which must change nothing. */
async function checkWhenHot(plugin, { name }) {
  const round = () => outcomeOf(plugin.run(name, [], { show: true, replay: NO_EFFECTS, limits: CHEAP }));
  const cold = await round();
  if (/^ReplayError$|Limit$/.test(cold.code)) return;
  for (let count = 0; count < HOT_ROUNDS; count++) assertEquals(await round(), cold);
}

/** Checks every expectation of a script on one engine, and gives the steps of each. `prepare` sees the runtime first. */
export async function checkScript(path, engine, prepare?) {
  const text = readFileSync(path, "utf8");
  const expectations = expectationsOf(path, text);
  assert(expectations.length > 0, `${path} expects nothing`);
  const { io, stdout } = capturedIo();
  await using runtime = createRuntime({ ...optionsOf(text), engine, io });
  prepare?.(runtime);
  const load = () => runtime.loadFile(path, { name: path });

  const refusal = expectations.find(({ kind }) => kind === "load error");
  if (refusal) {
    await checkError(load, path, refusal);
    return [];
  }
  const plugin = await load();
  const steps = [];
  const failures = [];
  const checkEach = async (check, how) => {
    for (const expectation of expectations) {
      const place = `${path}:${expectation.line} (${expectation.name}, ${how})`;
      await check(expectation).catch((error) => failures.push(`${place}: ${error.message}`));
    }
  };
  await checkEach(async (each) => steps.push([each.name, await checkExpectation(plugin, stdout, each)]), engine);
  if (engine === "auto") await checkEach((each) => checkWhenHot(plugin, each), "auto, once hot");
  assert(failures.length === 0, failures.join("\n"));
  return steps;
}
