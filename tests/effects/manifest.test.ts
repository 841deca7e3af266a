import { test } from "node:test";
import { createRuntime, IrisError } from "../../mod.ts";
import { SymbolTarget } from "../../lib/effects/native-targets.ts";
import { permits, Scope } from "../../lib/sandbox/gate.ts";
import { SeededRandom } from "../../lib/sandbox/random.ts";
import { fuzz } from "../fuzz/targets/manifest.ts";
import { assert, assertEquals, assertThrows } from "../support/assert.ts";
import { assertFails, capturedIo, tempFolder } from "../support/harness.ts";
import { sandboxWith } from "./direct.ts";
import { assertDenied, guestWith } from "./support.ts";

const UNCLEAR = [
  ["FileRaed", "did you mean `FileRead`?"],
  ['http_get "example.com"', "did you mean `HttpGet`?"],
  ["println", "did you mean `Print`?"],
  ["Http", "choose from HttpGet, HttpPost"],
  ["constructor", "there is no capability"],
  ["*", "is not a rule"],
  ["Print, Log", "a rule is one name"],
  ["FileRead ./data/**", 'did you mean `FileRead "./data/**"`?'],
  ["FileRead('./a')", 'did you mean `FileRead "./a"`?'],
  ["FileRead “./a”", 'did you mean `FileRead "./a"`?'],
  ['FileRead "a", "b"', "one pattern"],
  ['Print "stdout"', "takes no pattern"],
  ['TcpRead "example.com"', "put the pattern on TcpConnect or TcpListen"],
  ['FileRead ""', "empty"],
  ['FileRead "./data/"', 'did you mean `FileRead "./data/**"`?'],
  ['FileRead "./data/**.json"', 'did you mean `FileRead "./data/**/*.json"`?'],
  ['FileRead "./data/*/../x"', "`..` cannot follow a wildcard"],
  ['FileRead "./*.{js,ts}"', "the only wildcards"],
  ['FileRead "~/.ssh/**"', "not expanded"],
  ['FileRead "a\0b"', "control character"],
  ['HttpGet "https://example.com/v1"', 'did you mean `HttpGet "example.com:443"`?'],
  ['HttpGet "example.com/v1"', 'did you mean `HttpGet "example.com"`?'],
  ['HttpGet ":8080"', 'did you mean `HttpGet "*:8080"`?'],
  ['TcpConnect "8080"', 'did you mean `TcpConnect "*:8080"`?'],
  ['HttpGet "*example.com"', 'did you mean `HttpGet "*.example.com"`?'],
  ['HttpGet ".example.com"', 'did you mean `HttpGet "*.example.com"`?'],
  ['HttpGet "10.0.*"', "10.0.0.0/8"],
  ['HttpGet "010.0.0.1"', "four decimal parts"],
  ['HttpGet "example.com:65536"', "a port is one number"],
  ['HttpGet "example.com:"', "a port is one number"],
  ['HttpGet "user@example.com"', "not a host"],
  ['HttpGet "a.com,b.com"', "not a host"],
  ['HttpGet "10.0.0.0/33"', "a range"],
  ['TcpListen "*:8080"', "0.0.0.0"],
  ['TcpListen "8000-8010"', "it takes a port"],
  ['EnvGet "$HOME"', 'did you mean `EnvGet "HOME"`?'],
  ['EnvGet "A,B"', "one variable"],
  ['DbQuery "file:a.db?mode=ro"', "not a URL"],
  ['Exec "git status"', "one name and nothing more"],
  ['FfiCall "libm.cos"', 'did you mean `FfiCall "libm:cos"`?'],
  ['FfiCall "libm:cos,sin"', "one symbol"],
];

test("a misspelt or unclear rule is refused at once, in allow and in deny", () => {
  for (const [rule, remedy] of UNCLEAR) {
    for (const key of ["allow", "deny"]) {
      assertEquals(
        assertThrows(() => createRuntime({ manifest: { [key]: [rule] } }), IrisError, remedy).code,
        "TypeError",
      );
    }
  }
});

test("a manifest of the wrong shape is refused", () => {
  const refused = (manifest, remedy) => assertThrows(() => createRuntime({ manifest }), IrisError, remedy);
  refused({ allow: [], dney: ["Print"] }, "did you mean `deny`?");
  refused({ deny: "Print" }, "takes a list");
  refused({ deny: [{ name: "Print" }] }, "manifest.deny[0]");
  for (const manifest of [null, "Print", ["Print"], new Map(), Promise.resolve({})]) refused(manifest, "plain object");
  refused({ allow: ['DbQuery "a.db"', "DbExecute"] }, "different databases");
});

test("a guest's own unclear rule is refused where it stands", async () => {
  const error = await assertFails(() => createRuntime().load("\ndeny [Prnt]\nlet x = 1"), "TypeError", "`Print`");
  assertEquals([error.trace[0].line, error.trace[0].column], [2, 7]);
});

test("a denial names the capability, the target and the line to add, and that line works", async () => {
  using folder = tempFolder({ "a [1].txt": "one" });
  const path = `${folder.path}/a [1].txt`;
  for (const allow of [[], ['FileRead "./elsewhere/**"']]) {
    await using refused = await guestWith(allow);
    const { message } = await assertDenied(refused("file_open", path, 0), `FileOpen "${path}"`);
    await using mended = await guestWith([/add `(.*)` to `allow`/.exec(message)[1]]);
    assertEquals(await mended("file_read", path), "one");
  }
  await using guest = await guestWith([]);
  await assertDenied(guest("http_get", "https://localhost/x"), 'add `HttpGet "localhost:443"`');
  await assertDenied(guest("env_get", "COLOUR"), 'add `EnvGet "COLOUR"`');
  await assertDenied(guest("tcp_listen", 0), 'add `TcpListen "0"`');
  await assertDenied(guest("print", 1), "add `Print`");
});

test("a plugin's manifest and its own rules narrow the host's grant and never widen it", async () => {
  await using runtime = createRuntime({ manifest: { allow: ["Print", "Log"] }, io: capturedIo().io });
  const body = "let out x = print x\nlet err x = log x\nlet now x = timestamp x";
  const variants = [
    [await runtime.load(`allow [Print, Timestamp]\n${body}`, { name: "own.iris" }), "own.iris"],
    [await runtime.load(`deny [Log]\n${body}`, { name: "own.iris" }), "own.iris"],
    [await runtime.load(body, { manifest: { allow: ["Print", "Timestamp"] } }), "the plugin's manifest"],
    [await runtime.load(body, { manifest: { deny: ["Log"] } }), "the plugin's manifest"],
  ];
  for (const [plugin, owner] of variants) {
    await plugin.call("out", [1]);
    await assertDenied(plugin.call("err", [1]), owner);
    await assertDenied(plugin.call("now", [1]), "the host's manifest");
  }
});

test("an imported module has no more than its importer, and cannot use its handles", async () => {
  using folder = tempFolder({
    "secret": "s",
    "main.iris": 'deny [Print]\nimport "lib.iris" as Lib\nlet lend p = peek (file_open p 0)\nlet talk x = say x',
    "lib.iris": "allow [Print]\nlet peek h = file_read_bytes h 1\nlet say x = perform_effect x 1",
  });
  await using runtime = createRuntime({ manifest: { allow: ["Print", "FileRead"] } });
  const plugin = await runtime.loadFile(`${folder.path}/main.iris`);
  await assertDenied(plugin.call("talk", [0]), "main.iris");
  await assertDenied(plugin.call("lend", [`${folder.path}/secret`]), "lib.iris");
});

test("onEffect hears of every allow and deny, once", async () => {
  using folder = tempFolder({ a: "1" });
  const events = [];
  await using guest = await guestWith(["Timestamp", "FileRead"], { onEffect: (event) => events.push(event) });
  await guest("timestamp", 0);
  await guest("file_open", `${folder.path}/x/../a`, 0);
  await assertDenied(guest("env_get", "COLOUR"));
  assertEquals(events, [
    { plugin: "plugin.iris", capability: "Timestamp", target: undefined, allowed: true },
    { plugin: "plugin.iris", capability: "FileOpen", target: `${folder.path}/a`, allowed: true },
    { plugin: "plugin.iris", capability: "EnvGet", target: "COLOUR", allowed: false },
  ]);
});

test("an onEffect hook that throws stops the effect", async () => {
  const { io, stdout } = capturedIo();
  const cause = new Error("the audit log is full");
  const onEffect = () => {
    throw cause;
  };
  await using guest = await guestWith(["Print"], { io, onEffect });
  assertEquals((await assertFails(() => guest("print", 1), "HostError")).cause, cause);
  assertEquals(stdout(), "");
});

test("requires lists capabilities and literal targets without running anything", async () => {
  const source = 'let main u = (file_read "./a.txt", http_get "https://example.com/x", env_get u, print 1)';
  const { requires } = await createRuntime().load(source);
  assertEquals(requires.toSorted(), ["EnvGet", 'FileRead "./a.txt"', 'HttpGet "example.com:443"', "Print"]);
});

test("names match exactly, with * for any text", () => {
  const call = sandboxWith(['AtomicRead "jobs/*/count"', 'AtomicRead "ab*ba"', 'AtomicRead "x"'], [
    'AtomicRead "*secret*"',
  ]).begin();
  const allowed = (key) => permits(call, Scope.UNRESTRICTED, "AtomicRead", key);
  assert(["jobs/1/count", "jobs//count", "abba", "x"].every(allowed));
  assertEquals(["jobs/count", "aba", "X", "xx", "jobs/secret/count"].filter(allowed), []);
});

test("FfiCall is scoped by library and symbol", () => {
  const allow = ['FfiCall "libm"', 'FfiCall "libc:str*"', 'FfiCall "./native/*.so:add"', 'FfiCall "libz*"'];
  const call = sandboxWith(allow, ['FfiCall "libc:strcpy"', 'FfiCall "libz"']).begin();
  const allowed = (use) => permits(call, Scope.UNRESTRICTED, "FfiCall", new SymbolTarget(call, ...use.split(" ")));
  assert(["libm cos", "libc strlen", "native/a.so add", "libzstd any"].every(allowed));
  const refused = ["libc abs", "libc strcpy", "libm strcpy", "./libm cos", "native/../a.so add", "native/a.so sub"];
  assertEquals([...refused, "libz.so.1 any", "libz/../x any"].filter(allowed), []);
});

test("any rule is accepted or refused clearly, and a deny beats the same allow", async () => {
  const random = new SeededRandom(3);
  for (let round = 0; round < 1500; round++) await fuzz(random);
});
