import { spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { assertEquals } from "../support/assert.ts";
import { ROOT, tempFolder } from "../support/harness.ts";

test("the installed command starts when this host is the only one on the PATH", () => {
  using folder = tempFolder({ "echo.iris": "let main word = word" });
  symlinkSync(process.execPath, join(folder.path, process.versions.bun ? "bun" : "deno"));
  const options = { cwd: folder.path, encoding: "utf8", env: { ...process.env, PATH: folder.path } };
  const { stdout, stderr } = spawnSync(join(ROOT, "bin/iris.js"), ["run", "echo.iris", "--", "--help"], options);
  assertEquals([stdout, stderr], ["--help\n", ""]);
});
