/** Something that keeps values for the layers above it, without knowing what they are. */
export interface SlotHolder {
  slots: unknown[] | undefined;
}

let slotsMade = 0;

/** A typed place on a call, a sandbox, a host or a binding. Whoever needs one declares it. */
export class Slot<T> {
  readonly #index = slotsMade++;

  get({ slots }: SlotHolder): T | undefined {
    return slots === undefined ? undefined : slots[this.#index] as T | undefined;
  }

  set<Given extends T>(holder: SlotHolder, value: Given): Given {
    return (holder.slots ??= [])[this.#index] = value;
  }
}
