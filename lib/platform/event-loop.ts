/** Runs `action` once the host's timers and input have had a turn. The returned function cancels it. */
export function onNextTurn(action: () => void): () => void {
  if (typeof setImmediate === "function") {
    const immediate = setImmediate(action);
    return () => clearImmediate(immediate);
  }
  const timer = setTimeout(action);
  return () => clearTimeout(timer);
}
