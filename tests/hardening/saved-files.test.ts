// Sources of every language, imports and manifests, as editors, word processors and shells save them.
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { readManifest } from "../../lib/iris/tools/manifest.ts";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { assertFails, capturedIo, tempFolder } from "../support/harness.ts";
import { assertRuns, GUESTS } from "./guests.ts";
import { testOnEngines } from "./support.ts";

const utf16 = (text) => Buffer.from(text, "utf16le");
const crlf = (text) => text.replaceAll("\n", "\r\n");

const SAVED = {
  "a byte-order mark": (text) => `\uFEFF${text}`,
  "two byte-order marks": (text) => `\uFEFF\uFEFF${text}`,
  "CRLF": crlf,
  "CR alone": (text) => text.replaceAll("\n", "\r"),
  "UTF-16LE with CRLF": (text) => utf16(`\uFEFF${crlf(text)}`),
  "UTF-16LE with no mark": utf16,
  "UTF-16BE": (text) => utf16(`\uFEFF${text}`).swap16(),
  "tabs": (text) => text.replace(/^ +/gm, "\t"),
  "spaces at the ends of lines": (text) => text.replaceAll("\n", " \t\n"),
  "blank lines all round": (text) => `\n\n${text.replaceAll("\n", "\n\n")}`,
  "no final newline": (text) => text.trimEnd(),
  "a #! line": (text) => `#!/usr/bin/env iris\n${text}`,
};

for (const [extension, guest] of Object.entries(GUESTS)) {
  testOnEngines(`a .${extension} file runs the same however it was saved`, async (_load, start) => {
    const files = Object.entries(SAVED).map(([what, save]) => [`${what}.${extension}`, save(guest.source)]);
    files.push([`Über sicht/规则 #1 100%.${extension.toUpperCase()}`, guest.source]);
    using folder = tempFolder(Object.fromEntries(files));
    const { io, stdout } = capturedIo();
    const runtime = start({ io, manifest: { allow: ["Print"] } });
    for (const [name, content] of files) {
      const path = join(folder.path, name);
      await assertRuns(await runtime.loadFile(path), stdout, guest);
      await assertRuns(await runtime.loadFile(pathToFileURL(path)), stdout, guest);
      await assertRuns(await runtime.load(content, { name }), stdout, guest);
    }
  });

  test(`a damaged .${extension} file gets a message that names the cause`, async () => {
    await using runtime = createRuntime();
    const refused = (content, cause) =>
      assertFails(() => runtime.load(content, { name: `damaged.${extension}` }), "SyntaxError", cause);
    const { source } = guest;
    await refused(source.replace("\n  ", "\n\u00A0 "), "non-breaking space");
    await refused(source.replace("\n  ", "\n\u200B "), "invisible character");
    await refused(source.includes('"') ? source.replace(/"(.*)"/, "“$1”") : `${source}“x”`, "curly quote");
    await refused(Buffer.from(source, "latin1"), "legacy encoding");
    await refused(utf16(`\uFEFF${source}`).subarray(0, -1), "cut short");
    await refused(Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]), "UTF-32");
  });
}

test("an import is found and read however it was saved", async () => {
  const names = Object.keys(SAVED);
  using folder = tempFolder({
    ...Object.fromEntries(names.map((name, i) => [`Größe/${name}.IRIS`, SAVED[name](`let v${i} =\n  "é"\n`)])),
    "main.iris": names.map((name, i) => `import "Größe/${name}.IRIS" as M${i}\n`).join("") +
      `let main = str_join (${names.map((_, i) => `v${i}`)}) ""`,
  });
  await using runtime = createRuntime();
  assertEquals(await (await runtime.loadFile(join(folder.path, "main.iris"))).call("main"), "é".repeat(names.length));
});

const MANIFEST = { allow: ["Print", 'FileRead "./Größe/**"'], deny: ["DirList"] };
const MANIFEST_TEXT = `${JSON.stringify(MANIFEST, undefined, 2)}\n`;

function manifestFrom(content) {
  using folder = tempFolder({ "Über sicht/MANIFEST.JSON": content });
  return readManifest(join(folder.path, "Über sicht/MANIFEST.JSON"));
}

test("a manifest file reads the same however it was saved", () => {
  for (const [what, save] of Object.entries(SAVED)) assertEquals(manifestFrom(save(MANIFEST_TEXT)), MANIFEST, what);
});

test("a damaged manifest file gets a message that names the cause and the line", async () => {
  const cases = [
    [MANIFEST_TEXT.replace('"Print"', "“Print”"), "SyntaxError", "curly quote", 3],
    [MANIFEST_TEXT.replace('"Print"', '"Print”'), "SyntaxError", "curly quote", 3],
    [MANIFEST_TEXT.replace(/\\"(.*)\\"/, "“$1”"), "TypeError", "curly quote", 4],
    [MANIFEST_TEXT.replace('  "deny', '\u00A0 "deny'), "SyntaxError", "non-breaking space", 6],
    [MANIFEST_TEXT.replace("DirList", "DirList\u200B"), "TypeError", "invisible character", 7],
    [MANIFEST_TEXT.replace("/**", "\u200B/**"), "TypeError", "invisible character", 4],
    [Buffer.from(MANIFEST_TEXT, "latin1"), "SyntaxError", "legacy encoding", 4],
  ];
  for (const [content, code, cause, line] of cases) {
    assertEquals((await assertFails(() => manifestFrom(content), code, cause)).trace[0].line, line, cause);
  }
});
