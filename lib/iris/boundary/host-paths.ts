// Finds where in a host's value something is, for an error message. Conversion itself keeps no path.
import { clip } from "../../sandbox/errors.ts";
import type { Meter } from "../../sandbox/meter.ts";

const LONGEST_PATH = 200;
const MOST_SEARCHED = 1_000_000;

function entriesOf(value: object): Iterator<[unknown, unknown]> {
  if (Array.isArray(value) || value instanceof Map) return value.entries();
  if (value instanceof Set) return [...value].entries();
  return (ArrayBuffer.isView(value) ? [] : Object.entries(value)).values();
}

export function stepText(key: unknown): string {
  if (typeof key !== "string") return `[${String(key)}]`;
  return /^[A-Za-z_]\w*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
}

/** Depth first, each object once. `matches` also learns whether the value is one of its own containers. */
function search(root: unknown, matches: (value: unknown, isOpen: boolean) => boolean): string | undefined {
  const stack: { container: object; entries: Iterator<[unknown, unknown]>; key?: unknown }[] = [];
  const isOpen = new Map<unknown, boolean>();
  const visit = (value: unknown): boolean => {
    if (matches(value, isOpen.get(value) ?? false)) return true;
    if (typeof value !== "object" || value === null || isOpen.has(value)) return false;
    isOpen.set(value, true);
    stack.push({ container: value, entries: entriesOf(value) });
    return false;
  };

  let found = visit(root);
  while (!found && stack.length > 0) {
    const top = stack[stack.length - 1];
    const next = top.entries.next();
    if (next.done) {
      isOpen.set(top.container, false);
      stack.pop();
    } else {
      top.key = next.value[0];
      found = visit(next.value[1]);
    }
  }
  return found ? clip(stack.map(({ key }) => stepText(key)).join(""), LONGEST_PATH) : undefined;
}

/** Such as `.lines[2].price`. */
export function pathTo(root: unknown, culprit: unknown): string {
  let searched = 0;
  const path = search(root, (value) => value === culprit || ++searched > MOST_SEARCHED);
  return searched > MOST_SEARCHED ? "" : path ?? "";
}

export function findCycle(meter: Meter, root: unknown): string | undefined {
  return search(root, (_value, isOpen) => {
    meter.charge(1);
    return isOpen;
  });
}
