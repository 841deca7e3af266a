/** While Deno has work that is ready, it looks at its sockets only once in 61 turns. An empty turn takes 2 µs. */
export const TURNS_PER_INPUT: number = "Deno" in globalThis ? 64 : 1;

/** Deno sets up its timers at their first use, which takes longer than loading and calling a small plugin. */
export const IS_FIRST_TIMER_SLOW: boolean = "Deno" in globalThis;

/** Runs `action` in the next turn of the event loop. The returned function cancels it. */
export function onNextTurn(action: () => void): () => void {
  if (typeof setImmediate === "function") {
    const immediate = setImmediate(action);
    return () => clearImmediate(immediate);
  }
  const timer = setTimeout(action);
  return () => clearTimeout(timer);
}
