// Records with the same keys share one Layout, across calls too, so that compiled code can recognise it.
import { detached } from "../../sandbox/detach.ts";
import { Layout } from "./state.ts";

export const MOST_KEYS = 64;
export const LONGEST_KEY = 64;
const MOST_LAYOUTS = 2048;
const MOST_RECENT = 8;

const layouts = new Map<string, Layout>();
const recent: Layout[] = [];

function hasKeys(layout: Layout, keys: readonly string[]): boolean {
  if (layout.keys.length !== keys.length) return false;
  for (let index = 0; index < keys.length; index++) {
    if (layout.keys[index] !== keys[index]) return false;
  }
  return true;
}

/** Undefined for keys that look like data rather than field names. */
export function layoutFor(keys: readonly string[]): Layout | undefined {
  for (let index = 0; index < recent.length; index++) {
    if (hasKeys(recent[index], keys)) return recent[index];
  }
  if (keys.length > MOST_KEYS || !keys.every((key) => key.length <= LONGEST_KEY && /^[A-Za-z_]\w*$/.test(key))) {
    return undefined;
  }
  const signature = detached(keys.join());
  let layout = layouts.get(signature);
  if (layout === undefined) {
    if (layouts.size >= MOST_LAYOUTS) layouts.clear();
    layouts.set(signature, layout = new Layout(keys.map(detached)));
  }
  if (recent.unshift(layout) > MOST_RECENT) recent.pop();
  return layout;
}

const structLayouts = new WeakMap<readonly string[], Layout>();

/** A struct always has a layout, however many or odd its names. */
export function structLayout(names: readonly string[]): Layout {
  let layout = structLayouts.get(names);
  if (layout === undefined) structLayouts.set(names, layout = layoutFor(names) ?? new Layout(names));
  return layout;
}
