// The visitor's programs. Each has a key of its own in localStorage, so that saving one cannot harm another.
import { parseProgram, type Program } from "./program.ts";

const PREFIX = "iris-playground:program:";
const LAST_OPEN = "iris-playground:open";

/** A browser may refuse storage, and a key may hold something else. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export const isSavedId = (id: string): boolean => id.startsWith(PREFIX);
export const newId = (): string => `${PREFIX}${Date.now()}-${crypto.getRandomValues(new Uint32Array(1))[0]}`;

/** Oldest first. */
export function savedPrograms(): Map<string, Program> {
  const ids = attempt(() => Object.keys(localStorage))?.filter(isSavedId).sort() ?? [];
  return new Map(ids.flatMap((id) => {
    const program = attempt(() => parseProgram(localStorage[id]));
    return program ? [[id, program] as const] : [];
  }));
}

/** False if the browser's storage is full or switched off. */
export function save(id: string, program: Program): boolean {
  try {
    localStorage.setItem(id, JSON.stringify(program));
    return true;
  } catch {
    return false;
  }
}

export const remove = (id: string): void => attempt(() => localStorage.removeItem(id));

/** A tab returns to its own program, and a new tab to the latest of any. */
export const lastOpen = (): string | undefined =>
  attempt(() => sessionStorage.getItem(LAST_OPEN) ?? localStorage.getItem(LAST_OPEN) ?? undefined);

export function rememberOpen(id: string): void {
  attempt(() => [sessionStorage, localStorage].forEach((storage) => storage.setItem(LAST_OPEN, id)));
}

export function unusedTitle(title: string): string {
  const taken = new Set([...savedPrograms().values()].map((program) => program.title));
  let unused = title;
  for (let count = 2; taken.has(unused); count++) unused = `${title} ${count}`;
  return unused;
}
