// Gives a file new content, whole or not at all. The content is written to a draft beside the file and renamed over it.
// Where that would change what the file is, it is written in place, in an order that finds a full disk first.
import type { Stats } from "node:fs";
import { process } from "../platform/node.ts";

const fs = process.getBuiltinModule("node:fs");
const paths = process.getBuiltinModule("node:path");
const { O_CREAT, O_EXCL, O_NOFOLLOW, O_NONBLOCK, O_WRONLY } = fs.constants;

export const PIECE_BYTES = 1 << 20;
const PERMISSIONS = 0o1777;
/** The system decides whether a write clears these. */
const SET_ID_BITS = 0o6000;

export const isDraftName = (name: string): boolean => /^\.iris-[0-9a-f-]{36}\.draft$/i.test(name);

export function requireRegularFile(stats: Stats): void {
  if (!stats.isFile()) throw new Error(stats.isDirectory() ? "it is a folder" : "it is not a regular file");
}

/** Tells whether it worked. */
function tried(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

function* writeRange(descriptor: number, bytes: Uint8Array, start: number, end: number): Generator<void, void> {
  for (let done = start; done < end;) {
    if (done > start) yield;
    done += fs.writeSync(descriptor, bytes, done, Math.min(end - done, PIECE_BYTES), done);
  }
}

/** `path` has no links. Whatever happens, `close` must follow. */
export class Replacement {
  #file: number | undefined;
  #draft: number | undefined;
  /** What to remove unless the work is finished: the draft, or a file that did not exist. */
  #unfinished: string | undefined;

  /** `isOpenElsewhere` tells whether a handle would be left with the old file. */
  constructor(private readonly path: string, private readonly isOpenElsewhere: () => boolean = () => false) {}

  /** Yields between pieces, at moments when the file still has its old content. */
  *write(bytes: Uint8Array): Generator<void, void> {
    const old = this.#openExisting();
    if (this.#startDraft(old)) {
      yield* writeRange(this.#draft!, bytes, 0, bytes.length);
      if (this.#renameDraft()) return;
    }
    this.close();
    if (this.#openExisting() === undefined) {
      this.#file = fs.openSync(this.path, O_WRONLY | O_CREAT | O_EXCL);
      this.#unfinished = this.path;
    }
    this.#writeInPlace(this.#file!, bytes);
    this.#unfinished = undefined;
  }

  close(): void {
    for (const descriptor of [this.#file, this.#draft]) {
      if (descriptor !== undefined) tried(() => fs.closeSync(descriptor));
    }
    if (this.#unfinished !== undefined) tried(() => fs.unlinkSync(this.#unfinished!));
    this.#file = this.#draft = this.#unfinished = undefined;
  }

  /** Renaming asks nothing of the file itself, so this is what refuses one that may not be written. */
  #openExisting(): Stats | undefined {
    try {
      // A link at the end was put there after the path was checked. Opening a pipe must not hang.
      this.#file = fs.openSync(this.path, O_WRONLY | O_NOFOLLOW | O_NONBLOCK);
    } catch (error) {
      if ((error as { code?: string }).code === "ENOENT") return undefined;
      throw error;
    }
    const stats = fs.fstatSync(this.#file);
    requireRegularFile(stats);
    return stats;
  }

  #startDraft(old: Stats | undefined): boolean {
    if (old !== undefined && (old.nlink > 1 || (old.mode & SET_ID_BITS) !== 0 || this.isOpenElsewhere())) return false;
    const path = paths.join(paths.dirname(this.path), `.iris-${crypto.randomUUID()}.draft`);
    return tried(() => {
      const draft = this.#draft = fs.openSync(path, O_WRONLY | O_CREAT | O_EXCL, old === undefined ? 0o666 : 0o600);
      this.#unfinished = path;
      if (old === undefined) return;
      const { uid, gid } = fs.fstatSync(draft);
      if (uid !== old.uid || gid !== old.gid) fs.fchownSync(draft, old.uid, old.gid);
      fs.fchmodSync(draft, old.mode & PERMISSIONS);
    });
  }

  /** A file that is mounted by itself cannot be renamed over. */
  #renameDraft(): boolean {
    const draft = this.#draft!;
    this.#draft = undefined;
    // Some file systems report a full disk only now.
    fs.closeSync(draft);
    if (this.isOpenElsewhere() || !tried(() => fs.renameSync(this.#unfinished!, this.path))) return false;
    this.#unfinished = undefined;
    return true;
  }

  /** Never pauses, since others would see it half done. The end goes first, because only that needs more room. */
  #writeInPlace(file: number, bytes: Uint8Array): void {
    const { size } = fs.fstatSync(file);
    const overlap = Math.max(Math.min(size, bytes.length - 1), 0);
    try {
      Array.from(writeRange(file, bytes, overlap, bytes.length));
    } catch (error) {
      tried(() => fs.ftruncateSync(file, size));
      throw error;
    }
    Array.from(writeRange(file, bytes, 0, overlap));
    if (bytes.length < size) fs.ftruncateSync(file, bytes.length);
  }
}
