// The file that `--record` writes.
import { closeSync, openSync, readSync, statSync, writeFileSync } from "node:fs";
import { accessing } from "../iris/tools/files.ts";
import { LOG_SIGNATURE } from "../runtime/tooling.ts";

/** Whether a file holds something other than an earlier log. */
export function holdsOther(path: string): boolean {
  return accessing("write", path, () => {
    const status = statSync(path, { throwIfNoEntry: false });
    if (!status?.isFile() || status.size === 0) return false;
    const start = new Uint8Array(LOG_SIGNATURE.length);
    const descriptor = openSync(path, "r");
    try {
      readSync(descriptor, start);
    } finally {
      closeSync(descriptor);
    }
    return new TextDecoder().decode(start) !== LOG_SIGNATURE;
  });
}

/** A log that is written as the run goes, so that it is there after a crash or Ctrl-C. */
export function openLog(path: string): Disposable & { append(line: string): void } {
  const descriptor = accessing("write", path, () => openSync(path, "w", 0o600));
  return {
    append: (line) => accessing("write", path, () => writeFileSync(descriptor, line)),
    [Symbol.dispose]: () => closeSync(descriptor),
  };
}
