import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { assertFails, tempFolder } from "../support/harness.ts";

const SOURCE = 'import "stdlib/file_ops.iris" as Files';
const grant = (name, folder) => `${name} "${folder.path}/**"`;

test("file_ops reads, writes and inspects real files", async () => {
  using folder = tempFolder({ "in.txt": "é\r\n\nlast", "empty.txt": "", "raw.bin": Uint8Array.of(255, 0), "d/x": "" });
  await using runtime = createRuntime({ manifest: { allow: [grant("FileRead", folder), grant("FileWrite", folder)] } });
  const files = await runtime.load(SOURCE);
  const path = (name) => join(folder.path, name);
  const each = (name, names) => Promise.all(names.map((file) => files.call(name, [path(file)])));

  assertEquals(await each("read_lines", ["in.txt", "empty.txt"]), [["é", "", "last"], []]);
  assertEquals(await each("file_exists", ["in.txt", "d", "none"]), [true, true, false]);
  assertEquals(await each("is_directory", ["in.txt", "d", "none"]), [false, true, false]);
  assertEquals(await each("file_size", ["in.txt"]), [9]);

  await files.call("write_text", [path("out.txt"), "replaced"]);
  await files.call("write_lines", [path("out.txt"), ["a", "b"]]);
  await files.call("append_text", [path("out.txt"), "c"]);
  await files.call("append_text", [path("new.txt"), "d"]);
  assertEquals(await each("read_text", ["out.txt", "new.txt"]), ["a\nb\nc", "d"]);

  await files.call("copy_file", [path("raw.bin"), path("copy.bin")]);
  assertEquals([...readFileSync(path("copy.bin"))], [255, 0]);
  await assertFails(() => files.call("write_lines", [path("out.txt"), ["a", 1]]), "TypeError");
  assertEquals(await each("read_text", ["out.txt"]), ["a\nb\nc"]);
});

test("file_ops has no more power than its importer", async () => {
  using folder = tempFolder({ "in.txt": "a" });
  await using runtime = createRuntime({ manifest: { allow: [grant("FileRead", folder)] } });
  const path = join(folder.path, "in.txt");
  const files = await runtime.load(SOURCE);
  await assertFails(() => files.call("append_text", [path, "b"]), "PermissionDenied");
  const narrowed = await runtime.load(`allow [Print]\n${SOURCE}`);
  await assertFails(() => narrowed.call("read_text", [path]), "PermissionDenied");
  await assertFails(() => narrowed.call("file_exists", [path]), "PermissionDenied");
});
