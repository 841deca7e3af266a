import { test } from "node:test";
import { float } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { assertFails, capturedIo, ENGINES } from "../support/harness.ts";
import { CONSOLE, load, onEachEngine, runMain } from "./support.ts";

const ECHO = "::main { dup(@io_read_byte(0 dup(more b)) io) more = ?(_ ::put fn(b io)) }" +
  "::put { fn(b @io_print_byte(b ::main)) }";

test("characters are written as UTF-8, and bytes by their low eight bits", async () => {
  const source = "::main { @io_print_char(0xe9 @io_print_char(0x1f600 @io_print_byte(0x141 @io_flush(+1 _)))) }";
  assertEquals((await runMain(source)).output, "é\u{1f600}A");
});

test("at the end of input, a read gives the low eight bits of its operand", async () => {
  const source = "::main { dup(@io_read_byte(321 b) @io_print_char(b _)) }";
  assertEquals((await runMain(source, "z")).output, "z");
  assertEquals((await runMain(source)).output, "A");
});

test("an erased operand cancels an effect, and seq orders one", async () => {
  assertEquals((await runMain("::main { @io_print_char(_ _) }")).output, "");
  const ordered = "::main { dup(@seq(done @io_print_char(98 _)) @io_print_char(97 done)) }";
  assertEquals((await runMain(ordered)).output, "ab");
});

test("output is handed over at newlines, flushes, the end and a fault", async () => {
  const body = "@io_print_byte(97 @io_print_byte(10 @io_print_byte(98 @io_flush(0 @io_print_byte(99 @add(1 _))))))";
  for (const engine of ENGINES) {
    const chunks = [];
    const io = { stdout: (bytes) => void chunks.push(new TextDecoder().decode(bytes)) };
    const plugin = await load(`::main { ${body} }`, { engine, io, manifest: CONSOLE });
    await assertFails(() => plugin.run(), "TypeError");
    assertEquals(chunks, ["a\n", "b", "c"]);
  }
});

test("output needs Print and input needs ReadLine", async () => {
  for (const [granted, missing] of [["Print", "ReadLine"], ["ReadLine", "Print"]]) {
    const { io, stdout } = capturedIo("text");
    const plugin = await load(ECHO, { io, manifest: { allow: [granted] } });
    assertEquals(plugin.requires, ["Print", "ReadLine"]);
    const error = await assertFails(() => plugin.run(), "PermissionDenied", missing);
    assertEquals([stdout(), error.trace[0].file], ["", "test.iv"]);
  }
});

test("waiting for input leaves the host running, and ends at the time limit", async () => {
  for (const engine of ENGINES) {
    let input;
    const { io, stdout } = capturedIo();
    const stdin = new ReadableStream({ start: (controller) => void (input = controller) });
    const plugin = await load(ECHO, { engine, io: { ...io, stdin }, manifest: CONSOLE });
    await assertFails(() => plugin.run(undefined, [], { limits: { timeMs: 20 } }), "TimeLimit");
    const running = plugin.run();
    for (const text of ["one ", "two"]) {
      await new Promise((resolve) => setTimeout(resolve, 2));
      input.enqueue(new TextEncoder().encode(text));
    }
    input.close();
    assertEquals((await running).usage.steps, (await runMain(ECHO, "one two")).steps);
    assertEquals(stdout(), "one two");
  }
});

test("a slow stdout gets every line, in order", async () => {
  const text = Array.from({ length: 300 }, (_, line) => `${line}\n`).join("");
  for (const engine of ENGINES) {
    const { io, stdout } = capturedIo(text);
    const slow = { ...io, stdout: (bytes) => Promise.resolve().then(() => io.stdout(bytes)) };
    await (await load(ECHO, { engine, io: slow, manifest: CONSOLE })).run();
    assertEquals(stdout(), text);
  }
});

const ASK = "::f { fn(@ask(b @add(1 r)) fn(b r)) }";

test("a host function is an extrinsic, and may wait", async () => {
  for (const ask of [(a, b) => 10 * a + b, (a, b) => Promise.resolve(10 * a + b)]) {
    await onEachEngine(ASK, async (plugin) => {
      assertEquals(plugin.requires, ["ask"]);
      assertEquals(await plugin.call("::f", [4, 2]), 43);
      assertEquals(await plugin.call("::f", [4, 0.5]), 41.5);
    }, { functions: { ask } });
  }
});

test("what a host function returns", async () => {
  const answered = async (ask) => (await load(ASK, { functions: { ask } })).callSync("::f", [2 ** 31, 0]);
  assertEquals(await answered(() => true), 2);
  assertEquals(await answered(() => undefined), 2 ** 31 + 1);
  assertEquals(await answered(() => float(2 ** 24)), 2 ** 24);
  await assertFails(() => answered(() => "text"), "TypeError", "the host function `ask` is a string");
  await assertFails(() => answered(() => Promise.resolve(1)), "HostError", "callSync");
  const cause = new Error("no answer");
  const error = await assertFails(() =>
    answered(() => {
      throw cause;
    }), "HostError");
  assertEquals([error.cause, error.trace[0].function], [cause, "::f"]);
});

test("a recorded run replays without its input", async () => {
  const lines = [];
  const recorded = await (await load(ECHO, { io: capturedIo("a\nb").io, manifest: CONSOLE }))
    .run(undefined, [], { record: (line) => lines.push(line) });
  const replayed = await (await load(ECHO, { io: capturedIo().io, manifest: CONSOLE }))
    .run(undefined, [], { replay: lines.join("") });
  assertEquals(replayed.usage.steps, recorded.usage.steps);
});
