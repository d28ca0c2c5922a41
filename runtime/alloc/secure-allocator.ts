import { layout, type Layout } from "../protocol.js";
import { bytesOf, isDetached } from "./blocks.js";
import { ScopedAllocator, type Loan } from "./scoped-allocator.js";

export type TsDtorVocabulary = true;

/** A scoped allocator that zeroes each block before its parent gets it back. */
export class SecureAllocator extends ScopedAllocator {
  /** @internal */
  override repay(loan: Loan): void {
    if (!isDetached(loan.drawn)) bytesOf(loan.drawn).fill(0);
    super.repay(loan);
  }

  /** @internal */
  override [layout](): Layout {
    return {};
  }
}
