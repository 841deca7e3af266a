// Guest scripts with their expectations in comments.
//
//   -- limits: steps 100, depth 50
//   -- allow: Print, FileRead "data/**"
//   let sum = 1 + 1      -- expect: 2
//   let bad = 1 / 0      -- expect error: DivisionByZero by zero
//   let loud = print "a" -- expect output: "a"
//
// An expectation belongs to the last top-level `let` before it. A value is written as `show` gives it. After an error's
// code, any further words must occur in its message. `-- expect load error: Code` goes on the line that is refused.
import { readFileSync } from "node:fs";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals } from "./assert.ts";
import { assertFails, capturedIo } from "./harness.ts";

const EXPECTATION = /-- expect(?: (error|load error|output))?: ?(.*)$/;

function expectationsOf(text) {
  let name;
  return text.split("\n").flatMap((line, index) => {
    name = /^let (?:rec )?(\w+)/.exec(line)?.[1] ?? name;
    const [found, kind = "value", wanted] = EXPECTATION.exec(line) ?? [];
    return found ? [{ name, kind, wanted: wanted.trim(), line: index + 1 }] : [];
  });
}

function optionsOf(text) {
  const header = (key) =>
    [...text.matchAll(new RegExp(`^-- ${key}: (.*)$`, "gm"))].flatMap(([, list]) => list.split(/, */));
  const limits = Object.fromEntries(
    header("limits").map((pair) => pair.split(" ")).map(([key, n]) => [key, Number(n)]),
  );
  return { limits: { timeMs: 120_000, ...limits }, manifest: { allow: header("allow"), deny: header("deny") } };
}

function failsAsExpected(action, wanted) {
  const [code, ...words] = wanted.split(" ");
  return assertFails(action, code, words.join(" "));
}

/** Runs one expectation, and gives the steps that it took. */
async function checkExpectation(plugin, output, { name, kind, wanted }) {
  if (kind === "error") return void await failsAsExpected(() => plugin.call(name, [], { show: true }), wanted);
  const before = output().length;
  const { value, usage } = await plugin.run(name, [], { show: true });
  if (kind === "output") assertEquals(output().slice(before), JSON.parse(wanted));
  else if (!wanted.startsWith('"')) assertEquals(value ?? "()", wanted);
  else assertEquals(value, JSON.parse(wanted.replace(/\\(?:(0)|u\{(\w+)\}|.)/g, asJsonEscape)));
  return usage.steps;
}

function asJsonEscape(escape, zero, hex) {
  if (!zero && !hex) return escape;
  return JSON.stringify(String.fromCodePoint(parseInt(hex ?? zero, 16))).slice(1, -1);
}

/** Checks every expectation of a script on one engine, and gives the steps of each. */
export async function checkScript(path, engine) {
  const text = readFileSync(path, "utf8");
  const expectations = expectationsOf(text);
  assert(expectations.length > 0, `${path} expects nothing`);
  const { io, stdout } = capturedIo();
  await using runtime = createRuntime({ ...optionsOf(text), engine, io });

  const refusal = expectations.find(({ kind }) => kind === "load error");
  if (refusal) {
    const error = await failsAsExpected(() => runtime.loadFile(path), refusal.wanted);
    assertEquals(error.trace.at(-1).line, refusal.line);
    return [];
  }
  const plugin = await runtime.loadFile(path);
  const steps = [];
  const failures = [];
  for (const expectation of expectations) {
    await checkExpectation(plugin, stdout, expectation).then(
      (count) => steps.push([expectation.name, count]),
      (error) => failures.push(`${path}:${expectation.line} (${expectation.name}, ${engine}): ${error.message}`),
    );
  }
  assert(failures.length === 0, failures.join("\n"));
  return steps;
}
