import { spawn, spawnSync } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { stripVTControlCharacters } from "node:util";
import { ROOT, runCli, tempFolder } from "../support/harness.ts";

const PATIENCE_MS = 60_000;
const LAUNCHER = process.versions.bun ? ["run"] : ["run", "-A", "--no-check", "--config", join(ROOT, "deno.json")];
const IRIS = [process.execPath, ...LAUNCHER, join(ROOT, "lib/cli/main.ts")];

/** A command that is still running, to type at and to watch. */
function running([command, ...args], cwd, env) {
  const child = spawn(command, args, { cwd, env: { ...process.env, NO_COLOR: "1", ...env } });
  const exit = new Promise((resolve) => child.on("close", resolve));
  let raw = "";
  let seen = 0;
  let notify = () => {};
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => {
      raw += text;
      notify();
    });
  }
  return {
    exit,
    raw: () => raw,
    type: (text) => void child.stdin.write(text),
    end: () => void child.stdin.end(),
    interrupt: () => process.kill(child.pid, "SIGINT"),
    /** Waits for `text` to follow whatever was last waited for. */
    sees: (text) =>
      new Promise<void>((resolve, reject) => {
        const unread = () => stripVTControlCharacters(raw).replaceAll("\r", "").slice(seen);
        const late = () => reject(new Error(`no ${JSON.stringify(text)} in ${JSON.stringify(unread())}`));
        const timer = setTimeout(late, PATIENCE_MS);
        notify = () => {
          const at = unread().indexOf(text);
          if (at < 0) return;
          seen += at + text.length;
          notify = () => {};
          clearTimeout(timer);
          resolve();
        };
        notify();
      }),
    async [Symbol.asyncDispose]() {
      child.kill("SIGKILL");
      await exit;
    },
  };
}

const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** A shell script that stands for the installed command, on the host that is running the tests. */
export const IRIS_SCRIPT = `#!/bin/sh\nexec ${IRIS.map(quoted).join(" ")} "$@"\n`;

/** util-linux's `script` gives a command a real pseudo-terminal. */
export const HAS_TERMINAL = /util-linux/.test(spawnSync("script", ["--version"], { encoding: "utf8" }).stdout ?? "");

/** A temporary folder in which to run `iris`. */
export function project(files = {}) {
  const folder = tempFolder(files);
  const cwd = folder.path;
  return {
    ...folder,
    iris: (args, options = {}) => runCli(args, { cwd, ...options }),
    start: (args) => running([...IRIS, ...args], cwd, {}),
    terminal(args, env = {}) {
      const line = `stty cols 100 rows 30; exec ${[...IRIS, ...args].map(quoted).join(" ")}`;
      const defaults = { TERM: "xterm", SHELL: "/bin/sh", IRIS_HISTORY: join(cwd, "history") };
      return running(["script", "-qefc", line, "/dev/null"], cwd, { ...defaults, ...env });
    },
  };
}
