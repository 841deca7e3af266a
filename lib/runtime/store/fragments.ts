// Modules by content address: finding one in a store, putting one there, and checking a pin.
import { type LinkedModule, modulesOf } from "../../iris/lower/linked-module.ts";
import { clip, IrisError } from "../../sandbox/errors.ts";
import type { Host } from "../../sandbox/sandbox.ts";
import { extensionOf } from "../../sandbox/source.ts";
import { Job, type Stages } from "../../sandbox/stages.ts";
import { checkedSource, type Unit, unitsOfImports } from "../link/sources.ts";
import { decodeFragment, encodeFragment, type Fragment, fragmentId } from "./format.ts";
import { type Store, storeOf } from "./store.ts";

const ID_DIGITS = 64;
const DIGITS_IN_NAMES = 12;
const MOST_CANDIDATES_SHOWN = 4;

interface Addressed {
  readonly id: string;
  readonly fragment: Fragment;
}

/** A module and all that it imports, apart from the built-in library, each after its own imports. */
function* fragmentsOf(root: LinkedModule): Stages<Addressed[]> {
  const addresses = new Map<LinkedModule, string>();
  const all: Addressed[] = [];
  for (const module of modulesOf(root)) {
    const unit = unitsOfImports.get(module);
    if (module !== root && unit?.provider === "library") {
      addresses.set(module, unit.name);
      continue;
    }
    const imports = module.imports.map((imported) => addresses.get(imported)!);
    const fragment = module.syntax === undefined
      ? { language: extensionOf(unit!.name), content: unit!.content, imports }
      : { language: ".iris", content: module.syntax.source.text, imports, edition: module.syntax.edition };
    const id = yield* fragmentId(fragment, module.syntax);
    addresses.set(module, `#${id}`);
    all.push({ id, fragment });
  }
  return all;
}

export async function moduleId(module: LinkedModule): Promise<string> {
  return (await new Job().run(fragmentsOf(module))).at(-1)!.id;
}

export async function verifyPin(module: LinkedModule, pin: string): Promise<void> {
  const wanted = typeof pin === "string" ? /^#?([0-9a-f]{64})$/.exec(pin.toLowerCase())?.[1] : undefined;
  if (wanted === undefined) {
    throw new IrisError("TypeError", `a pin is all ${ID_DIGITS} hex digits of a hash, not "${clip(String(pin))}"`);
  }
  const id = await moduleId(module);
  if (id === wanted) return;
  const message = `${module.origin.source!.name} is pinned to #${wanted}, but with its imports it is #${id}`;
  throw new IrisError("PermissionDenied", `${message}; review the change, and then pin the new hash`);
}

async function isSound(id: string, record: string | undefined): Promise<boolean> {
  try {
    return record !== undefined && await decodeFragment(id, record, "") !== undefined;
  } catch {
    return false;
  }
}

/** Imports go in first, so that the store never has a fragment without them. A damaged record is replaced. */
export async function publish(module: LinkedModule, host: Host): Promise<string> {
  const store = storeOf(host);
  const fragments = await new Job().run(fragmentsOf(module));
  for (const { id, fragment } of fragments) {
    if (!await isSound(id, await store.read(id))) await store.write(id, encodeFragment(fragment));
  }
  return fragments.at(-1)!.id;
}

function missing(hash: string, store: Store): IrisError {
  const remedy = "add its module with `iris store add` or `plugin.publish()`";
  return new IrisError("NameError", `there is no fragment #${clip(hash)} in ${store.place}; ${remedy}`);
}

async function completed(prefix: string, store: Store): Promise<string> {
  if (prefix.length === ID_DIGITS) return prefix;
  const ids = (await store.ids()).filter((id) => id.startsWith(prefix)).sort();
  if (ids.length === 0) throw missing(prefix, store);
  if (ids.length === 1) return ids[0];
  const shown = ids.slice(0, MOST_CANDIDATES_SHOWN).map((id) => `#${id.slice(0, prefix.length + DIGITS_IN_NAMES)}`);
  throw new IrisError(
    "NameError",
    `#${prefix} begins ${ids.length} fragments, such as ${shown.join(", ")}; write more`,
  );
}

/** `hash` is an id, or the start of only one. */
export async function readFragment(hash: string, host: Host): Promise<Unit> {
  const store = storeOf(host);
  const id = await completed(hash, store);
  const record = await store.read(id);
  if (record === undefined) throw missing(id, store);
  const { language, content, imports, edition = 1 } = await decodeFragment(id, record, store.place);
  return {
    ...checkedSource(`#${id.slice(0, DIGITS_IN_NAMES)}${language}`, content),
    edition,
    fragment: { id, imports },
  };
}
