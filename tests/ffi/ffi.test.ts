import { spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { createRuntime, float } from "../../mod.ts";
import { assertDenied, assertIoError, guestWith, text } from "../effects/support.ts";
import { assertEquals } from "../support/assert.ts";
import { assertFails, ENGINES, runScript, tempFolder } from "../support/harness.ts";

const source = `
let c library symbol args = ffi_call library symbol args
let shown library symbol args = let result = ffi_call library symbol args in (result, 0)
let rec sum_abs n total = if n == 0 then total else sum_abs (n - 1) (total + ffi_call "libc" "labs" (0 - n))
let each symbols = map (\\symbol -> ffi_call "libm" symbol 0.0) symbols
let attempt library symbol : Result<Int, String> = try_call (\\u -> ffi_call library symbol ()) ()`;
const guestOf = (allow, options = {}) => guestWith(allow, { source, ...options });
const signature = (result, ...parameters) => ({ parameters, result });

test("a signature is inferred from the arguments", async () => {
  await using guest = await guestOf(["FfiCall"]);
  assertEquals(await guest("c", "libc", "getpid", null), process.pid);
  assertEquals(await guest("c", "libc", "labs", -7), 7);
  assertEquals(await guest("c", "libc", "labs", -(2 ** 40)), 2 ** 40);
  assertEquals(await guest("c", "libc", "labs", 1n - 2n ** 63n), 2n ** 63n - 1n);
  assertEquals(await guest("c", "libc", "strlen", "né"), 3);
  assertEquals(await guest("c", "libc", "strlen", ""), 0);
  assertEquals(await guest("c", "libc", "strlen", Uint8Array.of(1, 2)), 2);
  assertEquals(await guest("c", "libc", "strtol", ["-ff", null, 16]), -255);
  assertEquals(await guest("c", "libm", "ldexp", [1.5, 3]), 12);
  assertEquals(await guest.plugin.call("shown", ["libm", "cos", float(0)], { show: true }), "(1.0, 0)");
});

test("declared signatures give C's int, float, strings, void and buffers", async () => {
  const libc = {
    atoi: signature("int", "string"),
    abs: signature("int", "int"),
    strchr: signature("string", "string", "int"),
    srand: signature("void", "unsigned"),
    memset: signature("void", "out", "int", "size_t"),
    strcpy: signature("string", "out", "string"),
    strdup: signature("pointer", "string"),
    strlen: signature("size_t", "pointer"),
    free: signature("void", "pointer"),
    strtoull: signature("u64", "string", "pointer", "int"),
  };
  const libm = { sqrtf: signature("float", "float"), lround: signature("i64", "double") };
  await using guest = await guestOf(["FfiCall"], { ffi: { libc, libm } });
  assertEquals(await guest("c", "libc", "atoi", "-12"), -12);
  assertEquals(await guest("c", "libm", "sqrtf", 2), Math.fround(Math.SQRT2));
  assertEquals(await guest("c", "libm", "lround", -2.5), -3);
  assertEquals(await guest("c", "libc", "strchr", ["a=né", 61]), "=né");
  assertEquals(await guest("c", "libc", "strchr", ["abc", 61]), null);
  assertEquals(await guest("c", "libc", "srand", 2 ** 32 - 1), null);
  assertEquals(await guest("c", "libc", "memset", [3, 9, 2]), [null, Uint8Array.of(9, 9, 0)]);
  assertEquals(await guest("c", "libc", "strtoull", ["ffffffffffffffff", null, 16]), -1);
  const [copied, buffer] = await guest("c", "libc", "strcpy", [4, "iris"]);
  assertEquals([copied, text(buffer)], ["iris", "iris"]);
  const pointer = await guest("c", "libc", "strdup", "held");
  assertEquals(await guest("c", "libc", "strlen", pointer), 4);
  await guest("c", "libc", "free", pointer);

  await assertFails(() => guest("c", "libc", "abs", 2 ** 31), "TypeError", "argument 1 of abs needs an Int from");
  await assertFails(() => guest("c", "libc", "abs", "1"), "TypeError", "but got a String");
  await assertFails(() => guest("c", "libc", "abs", [1, 2]), "TypeError", "it was given 2");
  await assertFails(() => guest("c", "libc", "atoi", "1\0"), "TypeError", "holds a NUL");
  await assertFails(() => guest("c", "libc", "memset", [2 ** 40, 0, 0]), "MemoryLimit");
});

test("a 64-bit result is exact on both sides of every boundary", async () => {
  const libc = { atoll: signature("i64", "string"), strtoull: signature("u64", "string", "pointer", "int") };
  await using guest = await guestOf(["FfiCall"], { ffi: { libc } });
  for (const bits of [0n, 31n, 32n, 52n, 53n, 63n]) {
    for (const near of [2n ** bits, -(2n ** bits)].flatMap((edge) => [edge - 1n, edge, edge + 1n])) {
      const int = BigInt.asIntN(64, near);
      const expected = Number.isSafeInteger(Number(int)) ? Number(int) : int;
      assertEquals(await guest("c", "libc", "atoll", String(int)), expected);
      assertEquals(await guest("c", "libc", "strtoull", [String(BigInt.asUintN(64, int)), null, 10]), expected);
    }
  }
});

test("repeated calls from one place give what single calls do, and refuse the same", async () => {
  const source = "let all library symbol inputs = map (\\args -> ffi_call library symbol args) inputs";
  const ffi = { libc: { abs: signature("int", "int") }, libm: { fmaf: signature("float", "float", "float", "float") } };
  for (const engine of ENGINES) {
    await using guest = await guestWith(["FfiCall"], { source, ffi, engine });
    const big = 2n ** 60n;
    assertEquals(await guest("all", "libc", "labs", [-1, -(2 ** 52), -big, [-3]]), [1, 2 ** 52, big, 3]);
    assertEquals(await guest("all", "libm", "ldexp", [[0.5, 1], [1.5, -1]]), [1, 0.75]);
    assertEquals(await guest("all", "libm", "fmaf", [[1, 2, 3], [0.5, 4, 1], [0.1, 1, 0]]), [5, 3, Math.fround(0.1)]);
    for (const wrong of [2 ** 31, 1.5, [1, 2], null]) {
      await assertFails(() => guest("all", "libc", "abs", [1, wrong]), "TypeError");
    }
  }
});

const loops = `
val finish : Int -> Int
let all library symbol inputs = map (\\args -> ffi_call library symbol args) inputs
let naps n = fold 0 (\\sum i -> sum + ffi_call "libc" "usleep" 1000) n
let closing n = fold 0 (\\sum i -> sum + finish i + ffi_call "libc" "labs" i) n`;
const HOT = 1500;
const repeated = (args) => Array(HOT).fill(args);

test("hot calls give and cost the same on every engine, also when the arguments change", async () => {
  const ffi = { libc: { abs: signature("int", "int") }, libm: { fmaf: signature("float", "float", "float", "float") } };
  const cases = [
    ["libc", "labs", [...repeated(-7), 1 - 2 ** 53, -(2n ** 60n), [-3], ...repeated([-4])]],
    ["libc", "llabs", repeated(-(2 ** 40))],
    ["libc", "abs", [...repeated(-7), 1 - 2 ** 31]],
    ["libc", "getpid", repeated(null)],
    ["libm", "ldexp", repeated([1.5, 3])],
    ["libm", "fmaf", [...repeated([1, 2.5, 3]), ...repeated([0.5, 4, 0.1])]],
  ];
  for (const [index, args] of cases.entries()) {
    const outcomes = [];
    for (const engine of ENGINES) {
      // A source of its own, so that each case is compiled for its own arguments.
      await using guest = await guestWith(["FfiCall"], { source: `${loops} -- ${index}`, ffi, engine });
      outcomes.push(await guest.plugin.run("all", args));
    }
    for (const outcome of outcomes) assertEquals(outcome, outcomes[0]);
  }
});

test("a hot call still heeds ranges, grants, the time limit and closing", async () => {
  const ffi = { libc: { abs: signature("int", "int") } };
  for (const engine of ENGINES) {
    const functions = { finish: (turn) => (turn === HOT && guest.plugin.close(), 0) };
    await using guest = await guestWith(['FfiCall "libc"'], { source: loops, ffi, functions, engine });
    await assertFails(() => guest("all", "libc", "abs", [...repeated(1), 2 ** 31]), "TypeError", "2147483647");
    const narrower = await guest.runtime.load(loops, { manifest: { allow: ['FfiCall "libc:labs"'] } });
    await assertDenied(narrower.call("all", ["libc", "abs", [1]]));
    await assertFails(() => guest.plugin.callSync("naps", [1e6], { limits: { timeMs: 50 } }), "TimeLimit");
    await assertFails(() => guest("closing", 2 * HOT), "Aborted");
  }
});

test("C cannot change a guest's Bytes", async () => {
  const source = 'let main bytes = let _ = ffi_call "libc" "memset" (bytes, 0, 2) in bytes';
  await using guest = await guestWith(["FfiCall"], { source });
  assertEquals(await guest("main", Uint8Array.of(1, 2)), Uint8Array.of(1, 2));
});

test("a wrong declaration is refused when the runtime is made", async () => {
  const declaring = (abs) => () => createRuntime({ ffi: { libc: { abs } } });
  await assertFails(declaring(signature("int", "strng")), "TypeError", "string");
  await assertFails(declaring(signature("int", "void")), "TypeError", "ffi.libc.abs.parameters[0]");
  await assertFails(declaring(signature("buffer")), "TypeError", "ffi.libc.abs.result");
  await assertFails(declaring("int(int)"), "TypeError", "must look like");
});

test("a grant is scoped by library and by symbol, at a cached site too", async () => {
  for (const engine of ENGINES) {
    const allow = ['FfiCall "libm:cos*"', 'FfiCall "libc"'];
    await using guest = await guestOf(allow, { deny: ['FfiCall "libc:getpid"'], engine });
    assertEquals(await guest("each", ["cos", "cos", "cosh"]), [1, 1, 1]);
    await assertDenied(guest("each", ["cos", "cos", "sin"]), 'add `FfiCall "libm:sin"`');
    await assertDenied(guest("c", "libc", "getpid", null), "is denied by");
    await assertDenied(guest("c", "libz", "zlibVersion", null));
    const narrower = await guest.runtime.load(source, { manifest: { allow: ['FfiCall "libc"'] } });
    await assertDenied(narrower.call("each", [["cos"]]), "the plugin's manifest");
  }
});

test("onEffect hears of every call, cached or not, and both engines take the same steps", async () => {
  const steps = [];
  for (const engine of ENGINES) {
    const events = [];
    await using guest = await guestOf(["FfiCall"], { engine, onEffect: ({ target }) => events.push(target) });
    const { value, usage } = await guest.plugin.run("sum_abs", [100, 0]);
    assertEquals(value, 5050);
    assertEquals(events, Array(100).fill("libc:labs"));
    assertEquals(guest.plugin.callSync("sum_abs", [3, 0]), 6);
    steps.push(usage.steps);
  }
  assertEquals(steps[0], steps[1]);
});

test("a missing library or symbol is an IoError, and a bad name or argument a TypeError", async () => {
  await using guest = await guestOf(["FfiCall"]);
  await assertIoError(guest("c", "libc", "no_such_function", null), 'cannot bind "libc:no_such_function"');
  await assertIoError(guest("c", "libnothing.so", "f", null), "libnothing.so");
  assertEquals((await guest("attempt", "libc", "no_such_function")).tag, "Err");
  await assertFails(() => guest("c", "libc", "not a name", null), "TypeError", "not the name of a C function");
  await assertFails(() => guest("c", "", "abs", 1), "TypeError", "is not a library");
  await assertFails(() => guest("c", "libc", "abs", [[1], 2]), "TypeError", "to pass to C");
  await assertFails(() => guest("c", "libc", "abs", Array(17).fill(0)), "TypeError", "at most 16");
});

const hasCompiler = spawnSync("cc", ["--version"]).status === 0;

test("a library is granted by its resolved path", { skip: !hasCompiler }, async () => {
  using folder = tempFolder({ "own.c": "int twice(int n) { return 2 * n; }", "granted/.keep": "" });
  const [inside, outside, link] = ["granted/own.so", "other.so", "granted/link.so"].map((name) =>
    `${folder.path}/${name}`
  );
  for (const path of [inside, outside]) spawnSync("cc", ["-shared", "-fPIC", "-o", path, `${folder.path}/own.c`]);
  symlinkSync(outside, link);
  const ffi = { [inside]: { twice: signature("int", "int") } };
  await using guest = await guestOf([`FfiCall "${folder.path}/granted/*.so:twice"`], { ffi });
  assertEquals(await guest("c", inside, "twice", -4), -8);
  assertEquals(await guest("c", `${folder.path}/granted/./own.so`, "twice", -4), -8);
  await assertDenied(guest("c", outside, "twice", 1));
  await assertDenied(guest("c", link, "twice", 1));
});

test("long names and many arguments cost the same on every engine", { skip: !hasCompiler }, async () => {
  const symbol = "sum_of_five_numbers_under_a_rather_long_name";
  const code = `double ${symbol}(long a, double b, long c, long d, double e) { return a + b + c + d + e; }`;
  using folder = tempFolder({ "own.c": code });
  const library = `${folder.path}/a-library-under-a-rather-long-name.so`;
  spawnSync("cc", ["-shared", "-fPIC", "-o", library, `${folder.path}/own.c`]);
  const outcomes = [];
  for (const engine of ENGINES) {
    await using guest = await guestWith(["FfiCall"], { source: `${loops} -- long names`, engine });
    outcomes.push(await guest.plugin.run("all", [library, symbol, repeated([1, 0.5, 2, 3, 0.25])]));
  }
  assertEquals(outcomes[0].value, repeated(6.75));
  assertEquals(outcomes[1], outcomes[0]);
});

test("the example calls the functions that it declares, and no others", () => {
  const { status, stdout } = runScript("examples/ffi/host.ts");
  assertEquals([status, stdout], [0, 'within 2 sigma: 0.9545\nsetting: ["-42",-42]\ngetpid: PermissionDenied\n']);
});
