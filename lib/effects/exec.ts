// Runs a program, with no shell. It sees only the variables that the guest may read, and ends with the call.
import type { ChildProcess } from "node:child_process";
import { process } from "../platform/node.ts";
import type { Call } from "../sandbox/call.ts";
import { IrisError } from "../sandbox/errors.ts";
import { authorize, requireSomeGrant } from "../sandbox/gate.ts";
import { pathSeparator } from "../sandbox/patterns/paths.ts";
import { readAll } from "./budget.ts";
import type { Effect } from "./effect.ts";
import { grantedEnvironment } from "./environment.ts";
import { attempt, quoted, rethrowAs } from "./failure.ts";
import { ProgramTarget } from "./native-targets.ts";

const fs = process.getBuiltinModule("node:fs");
const paths = process.getBuiltinModule("node:path");

export interface ExecResult {
  /** 128 plus the signal's number, if a signal ended it. */
  readonly code: number;
  readonly stdout: Uint8Array;
  readonly stderr: Uint8Array;
}

const IS_WINDOWS = process.platform === "win32";
const LONGEST_NAME = 255;
const MOST_CHILDREN = 16;

function isProgram(path: string): boolean {
  try {
    fs.accessSync(path, fs.constants.X_OK);
    return fs.statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Searches the host's PATH. Relative entries are skipped, since a guest may be able to write there. */
function findProgram(name: string): string | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  const file = IS_WINDOWS && !/\.exe$/i.test(name) ? `${name}.exe` : name;
  const folders = (process.env.PATH ?? "").split(paths.delimiter).filter((folder) => paths.isAbsolute(folder));
  return folders.map((folder) => paths.join(folder, file)).find(isProgram);
}

/** The child leads a process group, so that what it started ends too. */
function kill(child: ChildProcess): void {
  try {
    if (IS_WINDOWS) child.kill("SIGKILL");
    else if (child.pid !== undefined) process.kill(-child.pid, "SIGKILL");
  } catch {
    child.kill("SIGKILL");
  }
}

class Children {
  readonly running = new Set<ChildProcess>();
}

async function outcomeOf(call: Call, child: ChildProcess): Promise<ExecResult> {
  const { running } = call.sandbox.resource(Children);
  running.add(child);
  const end = (): void => void (running.delete(child) && kill(child));
  const forget = call.onFinish(end);
  const exited = new Promise<number>((resolve, reject) => {
    const { signals } = process.getBuiltinModule("node:os").constants;
    child.on("error", reject).on("exit", (code, signal) => {
      end();
      resolve(code ?? 128 + signals[signal!]);
    });
  });
  const read = async (stream: ChildProcess["stdout"]): Promise<Uint8Array> =>
    stream ? await readAll(call, stream, "the program's output") : new Uint8Array();
  try {
    const [code, stdout, stderr] = await Promise.all([exited, read(child.stdout), read(child.stderr)]);
    return { code, stdout, stderr };
  } finally {
    forget();
    end();
  }
}

/** A program that cannot be started is an IoError. */
export const exec: Effect<[program: string, args: readonly string[]], ExecResult> = {
  name: "Exec",
  run(call, scope, program, args) {
    requireSomeGrant(call, "Exec", program);
    const action = `run ${quoted(program)}`;
    const isPath = pathSeparator().test(program);
    const found = isPath ? undefined : attempt(action, () => findProgram(program));
    const target = new ProgramTarget(call, program, found);
    authorize(call, scope, "Exec", target);
    call.requireWaiting("Exec");
    if (call.sandbox.resource(Children).running.size >= MOST_CHILDREN) {
      throw new IrisError("IoError", `cannot ${action}: a plugin can run ${MOST_CHILDREN} programs at once`);
    }
    const child = attempt(action, () => {
      const path = isPath ? target.usablePath() : found;
      if (path === undefined) throw new Error("there is no such program on the host's PATH");
      return process.getBuiltinModule("node:child_process").spawn(path, args, {
        cwd: call.sandbox.gate.folder,
        env: grantedEnvironment(call, scope),
        stdio: ["ignore", "pipe", "pipe"],
        detached: !IS_WINDOWS,
      });
    });
    return call.wait(outcomeOf(call, child).catch(rethrowAs(action)), "Exec");
  },
};
