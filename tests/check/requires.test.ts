import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { PRIMITIVE_GROUPS } from "../../lib/iris/guest/primitives.ts";
import { alanLibrary } from "../../lib/alan/library.ts";
import { useOfRule } from "../../lib/iris/guest/requirements.ts";
import { SeededRandom } from "../../lib/sandbox/random.ts";
import { createRuntime, IrisError } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { capturedIo, tempFolder } from "../support/harness.ts";

async function requires(source, options = {}) {
  await using runtime = createRuntime(options);
  return (await runtime.load(source)).requires;
}

const FILES = 'import "stdlib/file_ops.iris" as F\n';
const ALAN = 'import "stdlib/alan.iris" as Alan\n';

// These are only loaded, never run.
for (
  const [source, expected] of [
    ["let f x = x + 1", []],
    ["val price : String -> Int\nlet f x = println x", ["Print", "price"]],
    ['let f x = (file_read "a.txt", file_write "out/b" x)', ['FileRead "a.txt"', 'FileWrite "out/b"']],
    ['let dir = "data/"\nlet f x = let p = str_concat dir "a" in file_read p', ['FileRead "data/a"']],
    ['let f x = file_read (if x then "a" else "b")', ['FileRead "a"', 'FileRead "b"']],
    ['let f x = (file_read "a", file_read (str_concat "data/" x))', ["FileRead"]],
    ["let f xs = map file_read xs", ["FileRead"]],
    ['let f x = file_close (file_open "log" 2)', ['FileWrite "log"']],
    ['let f x = file_open "log" x', ['FileRead "log"', 'FileWrite "log"']],
    ['let f x = http_get (str_concat "https://api.example.com/v1/" x)', ['HttpGet "api.example.com:443"']],
    ['let f x = http_get (str_concat "https://api.example.com" x)', ["HttpGet"]],
    ['let f x = (tcp_connect "db.example.com" 5432, tcp_connect "cache.example.com" x)', [
      'TcpConnect "cache.example.com"',
      'TcpConnect "db.example.com:5432"',
    ]],
    ["let f x = tcp_accept (tcp_listen 8080)", ['TcpListen "8080"']],
    ['let f x = env_get (str_concat "APP_" x)', ['EnvGet "APP_*"']],
    ['let f x = ffi_call "libm" "cos" x', ['FfiCall "libm:cos"']],
    ['let f x = perform_effect 0x05 ("out", x)', ['FileWrite "out"']],
    ['allow [FileRead "data/**"]\nlet f x = (file_read x, print x)', ['FileRead "data/**"']],
    ["deny [Print]\nlet f x = (print x, log x)", ["Log"]],
    ["allow [Print, Log]\nlet f x = perform_effect x 1", ["Log", "Print"]],
    ["allow [Print]\nlet f p = graph_eval p ()", ["Print"]],
    ["let f x = thread_spawn (\\y -> y)", ["ThreadSpawn"]],
    ["type Noisy = { n: Int | print n == () }\nlet f x : Noisy -> Int = x", ["Print"]],
    [`${FILES}let f x = x`, []],
    [`${FILES}let f x = (read_lines "a", append_text "log" x, file_exists "b")`, [
      'FileRead "a"',
      'FileStat "b"',
      'FileWrite "log"',
    ]],
    [`${FILES}let f x = F.copy_file x "backup"`, ["FileRead", 'FileWrite "backup"']],
    [`${FILES}let f xs = (read_text "a", map read_text xs)`, ["FileRead"]],
    [`${FILES}let f xs = map (write_text "out") xs`, ['FileWrite "out"']],
    [`${ALAN}let f x = addi8 x 1`, []],
    [`${ALAN}let f x = (exec "git" x, execop (str_concat "ls -l " x), http_listen 8080)`, [
      'Exec "git"',
      'Exec "ls"',
      'TcpListen "8080"',
    ]],
    [`${ALAN}let f x = execop (str_concat "ls" x)`, ["Exec"]],
    ["let print x = x\nlet f x = print x", []],
  ]
) {
  test(`requires of ${source.replaceAll("\n", " ")}`, async () => assertEquals(await requires(source), expected));
}

test("an open list names every capability that IRIS can reach", async () => {
  const list = await requires("let f p = graph_eval p ()");
  for (const name of ["Print", "FileWrite", "HttpPost", "FfiCall", "AtomicAdd"]) assert(list.includes(name), name);
  for (const name of (await alanLibrary()).flatMap((each) => each.requires)) assert(list.includes(name), name);
});

test("an open list names the host functions that compiled source could declare", async () => {
  const functions = { secret: () => 1 };
  assert((await requires("let f text = module_eval (compile_source text).0 0 ()", { functions })).includes("secret"));
  assertEquals(await requires("let f x = x", { functions }), []);
});

test("every primitive that runs a Program opens the list", async () => {
  const evaluators = PRIMITIVE_GROUPS.Programs.filter(({ cost }) => cost === "callbacks");
  assert(evaluators.length > 0);
  for (const name of [...evaluators.map(({ name }) => name), "spawn", "par_eval", "thread_spawn"]) {
    assert((await requires(`let f = ${name}`)).includes("Print"), name);
  }
});

/** Programs that reach effects in roundabout ways. All their targets are the test's own files and server. */
function generate(random, folder, origin) {
  const quote = (text) => JSON.stringify(text);
  const pick = (...makers) => random.pick(makers)();
  const constants = [];
  const disguised = (text, other) =>
    pick(
      () => quote(text),
      () => quote(text),
      () => `(if list_len (1, 2) > ${random.below(4)} then ${quote(text)} else ${quote(other)})`,
      () => {
        const cut = random.below(text.length);
        return `(str_concat ${quote(text.slice(0, cut))} ${
          pick(() => quote(text.slice(cut)), () => `(str_trim ${quote(text.slice(cut))})`)
        })`;
      },
      () => `c${constants.push(`let c${constants.length} = ${quote(text)}`) - 1}`,
      () => `(str_trim ${quote(text)})`,
    );
  const file = () => join(folder, random.pick(["a.txt", "b.txt", "sub/c.txt", "odd [1].txt"]));
  const path = () => disguised(file(), file());
  const key = () => disguised(`job/${random.below(3)}`, "other");
  const effect = () =>
    random.pick([
      () => ["print", 0x00, "1"],
      () => ["log", 0x0b, "1"],
      () => ["timestamp", 0x09, "0"],
      () => ["random_bytes", 0x1e, "2"],
      () => ["env_get", 0x1c, disguised("IRIS_TEST_UNSET_A", "IRIS_TEST_UNSET_B")],
      () => ["file_read_all", 0x04, path()],
      () => ["file_stat", 0x1a, path()],
      () => ["dir_list", 0x1b, disguised(folder, join(folder, "sub"))],
      () => ["file_write", 0x05, path(), '"x"'],
      () => ["file_open", 0x16, path(), random.pick(["0", "1", "2", "(1 + 1)", "true", '"r"'])],
      () => ["http_get", 0x02, quote(`${origin}/a`)],
      () => ["http_post", 0x03, `(str_concat ${quote(`${origin}/`)} (str_trim "b"))`, '"x"'],
      () => ["atomic_add", 0x25, key(), "1"],
      () => ["atomic_read", 0x22, key()],
    ])();
  const viaLibrary = () =>
    pick(
      () => `read_text ${path()}`,
      () => `append_text ${path()} "x"`,
      () => `copy_file ${path()} ${path()}`,
      () => `map file_exists (${path()},)`,
      () => `map (write_text ${path()}) ("x",)`,
    );
  const use = () => {
    if (random.chance(0.15)) return viaLibrary();
    const [name, tag, ...args] = effect();
    const direct = `${name} ${args.join(" ")}`;
    if (name.startsWith("http") && random.chance(0.5)) return direct;
    const closed = name === "file_open" ? `file_close (${direct})` : direct;
    const ways = [
      closed,
      `effect ${quote(name)} ${args.join(" ")}`,
      `perform_effect ${tag} (${args.join(", ")})`,
      `(\\x -> ${closed}) 0`,
      `thread_join (thread_spawn (\\x -> ${closed}))`,
      `tell (${closed} == ())`,
    ];
    // A computed host is listed with no pattern, which does not grant the loopback server.
    if (!name.startsWith("http")) {
      ways.push(`(let f = ${name} in f ${args.join(" ")})`, `perform_effect (${tag} + 0) (${args.join(", ")})`);
    }
    return random.pick(ways);
  };
  const uses = () => Array.from({ length: 1 + random.below(3) }, use).join(", ");
  const [inner, outer] = [uses(), uses()];
  const library = `${FILES}val tell : Any -> Int\n${constants.join("\n")}\nlet inner x = (${inner},)`;
  const last = random.pick(["inner 0", "map inner (1, 2)", "0"]);
  const main = `let run x = (${outer}, ${last})\nlet main = run 0`;
  const viaGraph =
    `let again x = if x then graph_eval self_graph (false,) else perform_effect 0 1\nlet main = (run 0, again true)`;
  return { library, source: `import "library.iris" as L\n${main}\n${random.chance(0.1) ? viaGraph : ""}` };
}

test("a generated program that is granted exactly what it requires is never refused", async () => {
  using folder = tempFolder({ "a.txt": "a", "b.txt": "b", "sub/c.txt": "c", "odd [1].txt": "d" });
  const server = createServer((_request, response) => response.end("ok"));
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const random = new SeededRandom(6);
  const performed = new Set();
  try {
    for (let round = 0; round < 300; round++) {
      const { library, source } = generate(random, folder.path, `http://127.0.0.1:${server.address().port}`);
      const modules = { "library.iris": library };
      const needs = await requires(source, { modules });
      await using runtime = createRuntime({
        modules,
        io: capturedIo().io,
        manifest: { allow: needs.filter(useOfRule) },
        functions: needs.includes("tell") ? { tell: () => 1 } : {},
        onEffect: ({ capability }) => performed.add(capability),
      });
      await (await runtime.load(source)).call("main", [], { show: true }).catch((error) => {
        const detail = error instanceof IrisError ? error.message : error.stack;
        assert(false, `${detail}\nrequires ${needs.join(", ")}\n${library}\n${source}`);
      });
    }
  } finally {
    server.closeAllConnections();
    await new Promise((resolve) => server.close(resolve));
  }
  assert(performed.size >= 15, [...performed].join());
});
