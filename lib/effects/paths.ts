// Paths as the gate sees them. Links and `..` are resolved in the guest's path and in each rule, and effects then use
// the resolved path, so what is opened is what was checked.
import { process } from "../platform/node.ts";
import type { Call } from "../sandbox/call.ts";
import { IrisError } from "../sandbox/errors.ts";
import { getOrCreate } from "../sandbox/get-or-create.ts";
import { IN_MEMORY, type PathPattern, pathSeparator, patternOfPath } from "../sandbox/patterns/paths.ts";
import { fold, someOf, type Target } from "../sandbox/patterns/pattern.ts";
import { codeOf, ioError, quoted } from "./failure.ts";
import { matchesGlobs } from "./path-globs.ts";
import { isDraftName } from "./replacement.ts";

const fs = process.getBuiltinModule("node:fs");
const paths = process.getBuiltinModule("node:path");

const LONGEST_PATH = 4096;
const MOST_LINKS = 40;
const MOST_PROBES = 512;
/** After these, the path leads nowhere, and using it will fail in the same way. */
const DEAD_ENDS: readonly unknown[] = ["ENOENT", "ENOTDIR", "EACCES", "ELOOP", "ENAMETOOLONG"];
/** Files here give away the process's environment and memory, or the machine's devices. */
const SYSTEM_FOLDER = /^\/(proc|sys|dev)(\/|$)/;
/** Streams, device names, network shares and the endings that Windows ignores are other spellings of a file. */
const WINDOWS_ALIAS = /(?<!^[a-z]):|^[a-z]:(?![\\/])|^[\\/]{2}|[^.\\/][. ]+([\\/]|$)/i;

const segmentsOf = (path: string): string[] => path.split(pathSeparator()).filter((segment) => segment !== "");

/** Finds where a path leads, also when its end does not exist yet. */
class Resolver {
  /** Set if the disk would not say, in which case the result must not be used. */
  failure: unknown;
  #links = 0;
  #probes = 0;

  /** As for the system, `..` leaves the folder that a link leads to, not the one that holds the link. */
  resolve(folder: string, path: string): string {
    const { root } = paths.parse(path);
    let current = root === "" ? folder : paths.resolve(folder, root);
    for (const segment of segmentsOf(path.slice(root.length))) {
      current = segment === ".." ? paths.dirname(this.#follow(current)) : paths.join(current, segment);
    }
    return this.#follow(current);
  }

  #follow(path: string): string {
    if (this.failure !== undefined) return path;
    try {
      return fs.realpathSync.native(path);
    } catch (error) {
      if (!DEAD_ENDS.includes(codeOf(error))) this.failure = error;
    }
    if (++this.#probes > MOST_PROBES) this.failure ??= new Error("too much of the path is missing");
    const parent = paths.dirname(path);
    if (parent === path) return path;
    const folder = this.#follow(parent);
    const entry = paths.join(folder, paths.basename(path));
    const link = this.#linkAt(entry);
    if (link === undefined) return entry;
    if (++this.#links > MOST_LINKS) this.failure ??= { code: "ELOOP" };
    return this.failure === undefined ? this.resolve(folder, link) : entry;
  }

  #linkAt(path: string): string | undefined {
    try {
      return fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? fs.readlinkSync(path) : undefined;
    } catch (error) {
      if (!DEAD_ENDS.includes(codeOf(error))) this.failure ??= error;
      return undefined;
    }
  }
}

function identityOf(path: string): string | undefined {
  try {
    const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
    return stats?.isFile() && stats.nlink > 1 ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}

/** What follows `prefix` in `path`, or undefined if the path is elsewhere. */
function below(prefix: readonly string[], path: readonly string[]): string[] | undefined {
  return prefix.every((segment, index) => segment === path[index]) ? path.slice(prefix.length) : undefined;
}

/** A file or folder about to be used. It remembers each answer, so an open file is not looked up again. */
export class PathTarget implements Target<PathPattern> {
  /** Absolute, and free of links. */
  readonly text: string;
  readonly #folder: string;
  readonly #failure: unknown;
  readonly #answers = new WeakMap<PathPattern, boolean>();

  constructor(call: Call, private readonly written: string) {
    const isAlias = process.platform === "win32" && WINDOWS_ALIAS.test(written);
    if (written === "" || written.length > LONGEST_PATH || written.includes("\0") || isAlias) {
      throw new IrisError("IoError", `${quoted(written)} cannot be the path of a file`);
    }
    const resolver = new Resolver();
    this.#folder = call.sandbox.gate.folder ?? paths.sep;
    this.text = resolver.resolve(this.#folder, written);
    this.#failure = resolver.failure;
  }

  /** The path to give to the system, once the gate has agreed. */
  usablePath(): string {
    if (this.#failure !== undefined) throw ioError(`follow the path ${quoted(this.written)}`, this.#failure);
    // It holds what another file is about to, and the gate has not been asked about that one.
    if (isDraftName(paths.basename(this.text))) {
      throw new IrisError("IoError", `${quoted(this.written)} has the name of a draft of file_write; choose another`);
    }
    return this.text;
  }

  get pattern(): string {
    const relative = paths.relative(this.#folder, this.text);
    const isInside = !segmentsOf(relative).includes("..") && !paths.isAbsolute(relative) && this.#folder !== paths.sep;
    return patternOfPath(!isInside ? this.text : relative === "" ? "." : `./${relative}`);
  }

  get note(): string | undefined {
    if (SYSTEM_FOLDER.test(this.text)) return "a path under /proc, /sys or /dev has to be named";
    const direct = paths.resolve(this.#folder, this.written) === this.text;
    return direct ? undefined : `that is where ${quoted(this.written)} leads`;
  }

  allowedBy(patterns: Iterable<PathPattern>): boolean {
    return someOf(patterns, (pattern) => getOrCreate(this.#answers, pattern, () => this.#isAllowedBy(pattern)));
  }

  deniedBy(pattern: PathPattern): boolean {
    return getOrCreate(this.#answers, pattern, () => this.#isDeniedBy(pattern));
  }

  #isAllowedBy({ prefix, globs }: PathPattern): boolean {
    if (prefix === IN_MEMORY) return false;
    const start = prefix === undefined ? "" : new Resolver().resolve(this.#folder, prefix);
    if (SYSTEM_FOLDER.test(this.text) && !SYSTEM_FOLDER.test(start)) return false;
    const rest = below(segmentsOf(start), segmentsOf(this.text));
    return rest !== undefined && matchesGlobs(globs, rest);
  }

  /** Covers all that is under a match, as written or resolved, in any case or Unicode form, and hard links to it. */
  #isDeniedBy({ prefix = "", globs }: PathPattern): boolean {
    if (prefix === IN_MEMORY) return false;
    // One that starts with a wildcard, such as "*.pem", holds in every folder.
    const anywhere = prefix === "";
    const written = paths.resolve(this.#folder, this.written);
    const starts = anywhere
      ? [""]
      : [new Resolver().resolve(this.#folder, prefix), paths.resolve(this.#folder, prefix)];
    const widened = anywhere ? ["**", ...globs, "**"] : [...globs, "**"];
    // Folding can change how many characters a `?` has to cover, so the plain spelling is tried as well.
    const matchesAs = (spell: (text: string) => string): boolean =>
      [this.text, written].some((path) =>
        starts.some((start) => {
          const rest = below(segmentsOf(spell(start)), segmentsOf(spell(path)));
          return rest !== undefined && matchesGlobs(widened.map(spell), rest);
        })
      );
    if (matchesAs((text) => text) || matchesAs(fold)) return true;
    const identity = globs.length === 0 ? identityOf(starts[0]) : undefined;
    return identity !== undefined && identity === identityOf(this.text);
  }
}
