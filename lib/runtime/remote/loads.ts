// The plugins that a server has loaded for its fronts, of which it keeps those that were used last.
import { IrisError } from "../../sandbox/errors.ts";
import type { Manifest } from "../../sandbox/manifest.ts";
import type { Plugin } from "../plugin.ts";
import { hashOfText, type Sources, sourcesOf } from "./bundle.ts";
import type { Load } from "./format.ts";
import type { Shelf } from "./shelf.ts";

export const MOST_LOADS = 1024;
/** IRIS text takes about a hundred times its size in memory. */
const MOST_CHARACTERS = 2 ** 22;

/** A server does not hear that a front has closed a plugin, which may hold files, sockets or a database. */
export const LONGEST_IDLE_MS = 300_000;

/** The serving runtime's way to load what a front has linked. */
export type Loader = (sources: Sources, manifests: readonly Manifest[]) => Promise<Plugin>;

export interface Loaded {
  readonly plugin: Plugin;
  /** The functions that have been seen to have an effect. */
  readonly effectful: Set<string | null>;
}

interface Entry {
  /** Gives undefined if Redis lacks the source. */
  loading?: Promise<Loaded | undefined>;
  characters: number;
  users: number;
  usedAt: number;
}

export class Loads {
  readonly #entries = new Map<string, Entry>();
  #characters = 0;
  readonly #timer = setInterval(() => this.dropIdle(Date.now()), LONGEST_IDLE_MS / 10);

  constructor(private readonly shelf: Shelf, private readonly loader: Loader) {}

  /** Gives undefined, and does nothing, if Redis lacks the source. */
  async use<Result>(load: Load, work: (loaded: Loaded) => Promise<Result>): Promise<Result | undefined> {
    const key = JSON.stringify(load);
    const entry = this.#entries.get(key) ?? { characters: 0, users: 0, usedAt: 0 };
    this.#entries.delete(key);
    this.#entries.set(key, entry);
    entry.users++;
    let loaded: Loaded | undefined;
    try {
      loaded = await (entry.loading ??= this.#load(load, entry));
      return loaded && await work(loaded);
    } finally {
      entry.users--;
      entry.usedAt = Date.now();
      if (loaded === undefined && this.#entries.get(key) === entry) this.#drop(key, entry);
      this.#trim();
    }
  }

  dropIdle(now: number): void {
    for (const [key, entry] of this.#entries) {
      if (entry.users === 0 && now - entry.usedAt >= LONGEST_IDLE_MS) this.#drop(key, entry);
    }
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await Promise.all([...this.#entries].map(([key, entry]) => this.#drop(key, entry)));
  }

  async #load({ source, manifests }: Load, entry: Entry): Promise<Loaded | undefined> {
    const text = await this.shelf.readSource(source);
    if (text === null) return undefined;
    if (await hashOfText(text) !== source) return void await this.shelf.dropSource(source);
    const sources = await sourcesOf(text).catch((cause) => {
      throw cause instanceof IrisError ? cause : new IrisError("HostError", "the job's source is damaged", { cause });
    });
    const plugin = await this.loader(sources, manifests);
    this.#characters += entry.characters = text.length;
    return { plugin, effectful: new Set() };
  }

  #trim(): void {
    let left = this.#entries.size;
    if (left <= MOST_LOADS && this.#characters <= MOST_CHARACTERS) return;
    for (const [key, entry] of this.#entries) {
      // The newest stays, however large.
      if (--left === 0 || (this.#entries.size <= MOST_LOADS && this.#characters <= MOST_CHARACTERS)) return;
      if (entry.users === 0) this.#drop(key, entry);
    }
  }

  #drop(key: string, entry: Entry): Promise<void> {
    this.#entries.delete(key);
    this.#characters -= entry.characters;
    return entry.loading!.then((loaded) => loaded?.plugin.close()).catch(() => {});
  }
}
