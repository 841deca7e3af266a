// The files that `--record`, `--snapshot` and `--coverage` write.
import { closeSync, existsSync, openSync, readSync, rmSync, statSync, writeFileSync } from "node:fs";
import { accessing, writeFile } from "../iris/tools/files.ts";

/** Whether a file holds something that starts otherwise than an earlier one of its kind. */
export function holdsOther(path: string, signature: string): boolean {
  return accessing("write", path, () => {
    const status = statSync(path, { throwIfNoEntry: false });
    if (!status?.isFile() || status.size === 0) return false;
    const start = new Uint8Array(signature.length);
    const descriptor = openSync(path, "r");
    try {
      readSync(descriptor, start);
    } finally {
      closeSync(descriptor);
    }
    return new TextDecoder().decode(start) !== signature;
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

/** Finds out that a file can be written before there is anything to lose. One that is never written is not left behind. */
export function reserveFile(path: string, mode = 0o600): Disposable & { write(text: string): void } {
  let isSpare = !existsSync(path);
  accessing("write", path, () => closeSync(openSync(path, "a", mode)));
  return {
    write(text) {
      writeFile(path, text);
      isSpare = false;
    },
    [Symbol.dispose]: () => isSpare ? rmSync(path, { force: true }) : undefined,
  };
}
