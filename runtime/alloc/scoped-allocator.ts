import type { Ref } from "../ownership.js";
import { layout, type Layout } from "../protocol.js";
import type { Allocator, Block } from "./allocator.js";
import { BaseAllocator, request } from "./base-allocator.js";
import { checkAllocator } from "./checks.js";
import { heap } from "./heap.js";
import { Ledger } from "./ledger.js";
import { abandoned, releaseEach } from "./records.js";

export type TsDtorVocabulary = true;

/** @internal A block drawn from the parent. */
export interface Loan {
  /** As the parent made it. */
  drawn: Block;
  /** As it was handed out. While a free list keeps it spare, nothing. */
  lent: Block | undefined;
}

/** Draws on a parent, and gives back all that is still out when it is destroyed. */
export class ScopedAllocator extends BaseAllocator {
  readonly #parent: Allocator;
  readonly #byAddress = new Ledger<Loan>();
  /** @internal Oldest first. */
  readonly loans = new Set<Loan>();

  constructor(parent: Ref<Allocator> = heap) {
    super();
    try {
      this.#parent = checkAllocator(parent, "parent");
    } catch (error) {
      throw abandoned(this, BaseAllocator, error);
    }
  }

  /** @internal Draws a block. `present` makes of it the block to hand out. */
  draw(size: number, alignment: number, present?: (drawn: Block) => Block): Loan | string {
    const drawn = request(this.#parent, size, alignment);
    if (typeof drawn === "string") return drawn;
    const loan = { drawn, lent: present?.(drawn) ?? drawn };
    this.#byAddress.set(loan.lent, loan);
    this.loans.add(loan);
    return loan;
  }

  /** @internal */
  loanOf(block: Block): Loan | undefined {
    return this.#byAddress.get(block);
  }

  /** @internal Gives a block back to the parent. */
  repay(loan: Loan): void {
    this.#parent.deallocate(loan.drawn);
    this.#byAddress.delete(loan.lent ?? loan.drawn);
    this.loans.delete(loan);
  }

  /** @internal */
  take(size: number, alignment: number): Block | string {
    const loan = this.draw(size, alignment);
    return typeof loan === "string" ? loan : loan.drawn;
  }

  /** @internal */
  give(block: Block): void {
    this.repay(this.loanOf(block)!);
  }

  /** @internal */
  stretch(block: Block, minimum: number, wanted: number): Block | undefined {
    const loan = this.loanOf(block)!;
    const grown = this.#parent.grow(loan.drawn, minimum, wanted);
    return grown && (loan.drawn = loan.lent = grown);
  }

  /** @internal */
  holds(block: Block): boolean {
    return this.loanOf(block)?.lent?.byteLength === block.byteLength;
  }

  /** @internal Last first, so that a region can take each one back. */
  clear(): void {
    releaseEach([...this.loans], (loan) => this.repay(loan));
  }

  /** @internal */
  roundSize(size: number): number {
    return this.#parent.goodSize(size);
  }

  /** @internal */
  override [layout](): Layout {
    return { fields: [["blocks", (self: ScopedAllocator) => self, (self: ScopedAllocator) => self.clear()]] };
  }
}
