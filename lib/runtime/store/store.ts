// Where records are kept, by id. A store trusts nothing: its reader checks each record.
import { builtin } from "../../platform/process.ts";
import { IrisError, messageOf } from "../../sandbox/errors.ts";
import type { Host } from "../../sandbox/sandbox.ts";
import { MAX_SOURCE_BYTES } from "../link/sources.ts";
import { STORE } from "../options.ts";

/** JSON can take six characters for one. */
const LARGEST_RECORD = 6 * MAX_SOURCE_BYTES + 2 ** 20;
const RECORD_NAME = /^[0-9a-f]{64}\.json$/;

export interface Store {
  /** For messages. */
  readonly place: string;
  ids(): Promise<string[]>;
  read(id: string): Promise<string | undefined>;
  write(id: string, record: string): Promise<void>;
}

function mapStore(records: Map<string, string>): Store {
  return {
    place: "the runtime's store",
    ids: () => Promise.resolve([...records.keys()].map(String)),
    read: (id) => Promise.resolve(records.get(id)),
    write: (id, record) => Promise.resolve(void records.set(id, record)),
  };
}

/** One file for each fragment. The folder is made by the first write. */
class FolderStore implements Store {
  readonly place: string;
  readonly #fs = builtin("node:fs/promises");

  constructor(private readonly folder: string) {
    this.place = `the store ${folder}`;
  }

  async ids(): Promise<string[]> {
    const names = await this.#unlessMissing("list the fragments", this.#fs.readdir(this.folder)) ?? [];
    return names.filter((name) => RECORD_NAME.test(name)).map((name) => name.slice(0, -".json".length));
  }

  read(id: string): Promise<string | undefined> {
    const path = this.#pathOf(id);
    const reading = this.#fs.stat(path).then((status) => {
      if (!status.isFile() || status.size > LARGEST_RECORD) throw new Error("it is not a file of a fragment's size");
      return this.#fs.readFile(path, "utf8");
    });
    return this.#unlessMissing(`read the fragment #${id}`, reading);
  }

  /** A reader sees the whole record or none, even if the process or the machine stops midway. */
  async write(id: string, record: string): Promise<void> {
    const draft = builtin("node:path").join(this.folder, `.${crypto.randomUUID()}.tmp`);
    try {
      await this.#fs.mkdir(this.folder, { recursive: true });
      const file = await this.#fs.open(draft, "wx");
      try {
        await file.writeFile(record);
        await file.sync();
      } finally {
        await file.close();
      }
      await this.#fs.rename(draft, this.#pathOf(id));
    } catch (cause) {
      await this.#fs.rm(draft, { force: true }).catch(() => {});
      throw this.#failure(`write the fragment #${id}`, cause);
    }
  }

  #pathOf(id: string): string {
    return builtin("node:path").join(this.folder, `${id}.json`);
  }

  async #unlessMissing<T>(action: string, pending: Promise<T>): Promise<T | undefined> {
    try {
      return await pending;
    } catch (cause) {
      if ((cause as { code?: string }).code === "ENOENT") return undefined;
      throw this.#failure(action, cause);
    }
  }

  #failure(action: string, cause: unknown): IrisError {
    return new IrisError("IoError", `cannot ${action} in ${this.place}: ${messageOf(cause)}`, { cause });
  }
}

export function storeOf(host: Host): Store {
  const store = STORE.get(host);
  if (store === undefined) return mapStore(STORE.set(host, new Map()));
  if (store instanceof Map) return mapStore(store);
  if (typeof store === "string" && store !== "") return new FolderStore(store);
  if (store instanceof URL && store.protocol === "file:") {
    return new FolderStore(builtin("node:url").fileURLToPath(store));
  }
  throw new IrisError("TypeError", "store must be a folder's path, a file: URL or a Map");
}
