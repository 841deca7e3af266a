import { process } from "../platform/node.ts";
import type { Call } from "../sandbox/call.ts";
import { IrisError } from "../sandbox/errors.ts";
import { authorize, requireSomeGrant, type Scope, screen } from "../sandbox/gate.ts";
import { REPLACEMENT } from "../sandbox/utf8.ts";
import type { Effect } from "./effect.ts";
import { attempt, quoted } from "./failure.ts";
import { type Handle, Handles } from "./handles.ts";
import { inPieces, isKeptOpen, KeptFile, OpenFile, type OpenMode } from "./open-file.ts";
import { PathTarget } from "./paths.ts";
import { isDraftName, Replacement } from "./replacement.ts";

const fs = process.getBuiltinModule("node:fs");

/** Even an empty file takes room on the disk. */
const FILE_BYTES = 4096;
const NAME_BYTES = 64;
const NAMES_PER_PIECE = 4096;
/** A write here is a message, and has to arrive as it is. */
const KERNEL_FOLDER = /^\/(proc|sys)\//;

const coverOf = (mode: OpenMode): string => mode === "read" ? "FileRead" : "FileWrite";

function authorized(call: Call, scope: Scope, capability: string, path: string, cover?: string): PathTarget {
  requireSomeGrant(call, capability, path, cover);
  const target = new PathTarget(call, path);
  authorize(call, scope, capability, target, cover);
  return target;
}

/** Closes the file when the work ends, or else when the call does. */
function* closingAfter<T>(call: Call, file: Pick<Handle, "close">, work: Generator<void, T>): Generator<void, T> {
  const forget = call.onFinish(() => file.close());
  try {
    return yield* work;
  } finally {
    forget();
    file.close();
  }
}

export const readFile: Effect<[path: string], Uint8Array> = {
  name: "FileRead",
  run(call, scope, path) {
    const file = new OpenFile(authorized(call, scope, "FileRead", path), "read");
    return inPieces(call, closingAfter(call, file, file.read(call, Infinity)));
  },
};

function* writing(path: string, work: Generator<void, void>): Generator<void, void> {
  while (!attempt(`write ${quoted(path)}`, () => work.next().done)) yield;
}

/** What is written counts as allocated, so the budget also bounds what a call can put on the disk. */
export const writeFile: Effect<[path: string, data: Uint8Array], void> = {
  name: "FileWrite",
  run(call, scope, path, data) {
    const target = authorized(call, scope, "FileWrite", path);
    call.allocate(FILE_BYTES + data.length);
    const resolved = target.usablePath();
    if (KERNEL_FOLDER.test(resolved)) {
      const file = new OpenFile(target, "write");
      return inPieces(call, closingAfter(call, file, file.write(data)));
    }
    const replacement = new Replacement(resolved, () => isKeptOpen(resolved));
    return inPieces(call, closingAfter(call, replacement, writing(resolved, replacement.write(data))));
  },
};

export const openFile: Effect<[path: string, mode: OpenMode], number> = {
  name: "FileOpen",
  run(call, scope, path, mode) {
    requireSomeGrant(call, "FileOpen", path, coverOf(mode));
    const target = new PathTarget(call, path);
    screen(call, scope, "FileOpen", target, coverOf(mode));
    // Opening to write creates or empties the file, which FileOpen alone must not do.
    if (mode !== "read") screen(call, scope, "FileWriteBytes", target, "FileWrite");
    authorize(call, scope, "FileOpen", target, coverOf(mode));
    if (mode !== "read") call.allocate(FILE_BYTES);
    const handles = call.sandbox.resource(Handles);
    handles.requireRoom();
    return handles.add(call, new KeptFile(target, mode));
  },
};

/** A handle is a number that any module can guess, so each use is checked against the file's path. */
function authorizedFile(call: Call, scope: Scope, capability: string, handle: number, cover?: string): OpenFile {
  const { allowed } = call.sandbox.gate.scope.layers[0];
  requireSomeGrant(call, capability, undefined, cover ?? (allowed.has("FileWrite") ? "FileWrite" : "FileRead"));
  const file = call.sandbox.resource(Handles).get(call, handle, OpenFile, "an open file");
  authorize(call, scope, capability, file.target, cover ?? coverOf(file.mode));
  return file;
}

/** Gives no bytes at the end of the file. */
export const readBytes: Effect<[handle: number, most: number], Uint8Array> = {
  name: "FileReadBytes",
  run(call, scope, handle, most) {
    const file = authorizedFile(call, scope, "FileReadBytes", handle, "FileRead");
    if (file.mode !== "read") {
      throw new IrisError("IoError", `handle ${handle} is for writing; open with mode 0 to read`);
    }
    return inPieces(call, file.read(call, most));
  },
};

export const writeBytes: Effect<[handle: number, data: Uint8Array], void> = {
  name: "FileWriteBytes",
  run(call, scope, handle, data) {
    const file = authorizedFile(call, scope, "FileWriteBytes", handle, "FileWrite");
    if (file.mode === "read") {
      throw new IrisError("IoError", `handle ${handle} is for reading; open with mode 1 to write or 2 to append`);
    }
    call.allocate(data.length);
    return inPieces(call, file.write(data));
  },
};

export const closeFile: Effect<[handle: number], void> = {
  name: "FileClose",
  run(call, scope, handle) {
    authorizedFile(call, scope, "FileClose", handle);
    call.sandbox.resource(Handles).remove(handle);
  },
};

export const statFile: Effect<[path: string], { size: number; modifiedNs: bigint; isFolder: boolean }> = {
  name: "FileStat",
  run(call, scope, path) {
    const resolved = authorized(call, scope, "FileStat", path, "FileRead").usablePath();
    const stats = attempt(`inspect ${quoted(resolved)}`, () => fs.lstatSync(resolved, { bigint: true }));
    return { size: Number(stats.size), modifiedNs: stats.mtimeNs, isFolder: stats.isDirectory() };
  },
};

function* paidNames(call: Call, names: string[]): Generator<void, string[]> {
  for (const [index, name] of names.entries()) {
    call.allocate(NAME_BYTES + name.length);
    if ((index + 1) % NAMES_PER_PIECE === 0) yield;
  }
  return names.sort();
}

/** Hosts mend a name that is not UTF-8, after which it names no file, or the same as another name. */
function refuseMendedNames(call: Call, folder: string, names: readonly string[]): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (!name.includes(REPLACEMENT)) continue;
    call.poll();
    const stats = attempt(`list ${quoted(folder)}`, () => fs.lstatSync(`${folder}/${name}`, { throwIfNoEntry: false }));
    if (stats === undefined || seen.has(name)) {
      throw new IrisError("Failure", `the name ${quoted(name)} in ${quoted(folder)} is not UTF-8; rename the file`);
    }
    seen.add(name);
  }
}

/** Sorted, so that the order is the same on every system. `isStrict` refuses a name that is not UTF-8. */
export const listFolder: Effect<[path: string, isStrict?: boolean], string[]> = {
  name: "DirList",
  run(call, scope, path, isStrict) {
    const resolved = authorized(call, scope, "DirList", path, "FileRead").usablePath();
    const names = attempt(`list ${quoted(resolved)}`, () => fs.readdirSync(resolved)).filter((name) =>
      !isDraftName(name)
    );
    if (isStrict) refuseMendedNames(call, resolved, names);
    return inPieces(call, paidNames(call, names));
  },
};
