import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { IrisError } from "../../mod.ts";
import { assertEquals, assertRejects } from "./assert.ts";

export const ENGINES = ["interpreter", "compiler"] as const;
export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Runs an action that must end in an IrisError with this code, and returns the error. */
export async function assertFails(action, code, includes?) {
  const error = await assertRejects(action, IrisError, includes);
  assertEquals(error.code, code, `expected ${code}, got ${error.code}: ${error.message}`);
  return error;
}

/** A temporary folder holding `files`, for use with `using`. */
export function tempFolder(files = {}) {
  const path = realpathSync(mkdtempSync(join(tmpdir(), "iris-")));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), content);
  }
  return { path, [Symbol.dispose]: () => rmSync(path, { recursive: true, force: true }) };
}

/** An `io` option that collects what the guest writes. */
export function capturedIo(stdin = "") {
  const chunks = { stdout: [], stderr: [] };
  const text = (name) => new TextDecoder().decode(Uint8Array.from(chunks[name].flatMap((chunk) => [...chunk])));
  return {
    io: {
      stdin: new TextEncoder().encode(stdin),
      stdout: (bytes) => void chunks.stdout.push(bytes),
      stderr: (bytes) => void chunks.stderr.push(bytes),
    },
    stdout: () => text("stdout"),
    stderr: () => text("stderr"),
  };
}

/** Runs a script in a new process of the host that is running the tests. */
export function runScript(path, args = [], options = {}) {
  const launcher = process.versions.bun ? ["run"] : ["run", "-A", "--no-check", "--config", join(ROOT, "deno.json")];
  const env = { ...process.env, NO_COLOR: "1", ...options.env };
  return spawnSync(process.execPath, [...launcher, path, ...args], { cwd: ROOT, encoding: "utf8", ...options, env });
}

export const runCli = (args, options = {}) => runScript(join(ROOT, "lib/cli/main.ts"), args, options);
