// The interpreter that a debugged program runs on. Its loop is the usual one.
import { CodeFrame, type Frame, type Suspension } from "../../engine/interpreter/frame.ts";
import { Interpreter } from "../../engine/interpreter/interpreter.ts";
import type { Value } from "../../values/value.ts";

export interface Watcher {
  /** The one that runs, or else the last that did. */
  current: Interpreter | undefined;
  /** A frame is about to get the result of its call, or of a primitive that it waited for. */
  onResult(frame: CodeFrame, value: Value): void;
  /** Told before any frame is left, and again each time that a handler passes the error on. */
  onError(top: Frame | undefined, error: unknown): void;
}

export function interpreterWatchedBy(watcher: Watcher): typeof Interpreter {
  let running: Interpreter | undefined;
  return class extends Interpreter {
    override run(firstStep: () => Value | undefined): Value | Suspension {
      const outer = running;
      watcher.current = running = this;
      try {
        return super.run(firstStep);
      } finally {
        running = outer;
        watcher.current = outer ?? this;
      }
    }

    protected override deliver(value: Value): Value | undefined {
      if (this.top instanceof CodeFrame) watcher.onResult(this.top, value);
      return super.deliver(value);
    }

    protected override unwindToHandler(error: unknown): () => Value | undefined {
      watcher.onError(this.top, error);
      return super.unwindToHandler(error);
    }
  };
}
