export type TsDtorVocabulary = true;

declare const kept: unique symbol;
declare const taken: unique symbol;
declare const manual: unique symbol;

/* eslint-disable @typescript-eslint/no-empty-object-type -- `{}` is every value but null and undefined */

/** A borrow that is kept: a field, result or parameter that refers to a value owned elsewhere. */
export type Ref<T extends {}> = T & Kept;
/** A parameter that takes ownership of its argument. */
export type Owned<T extends {}> = T & Taken;
/** A field that owns its value but is left out of the generated chain. */
export type Manual<T extends {}> = T & Unchained;

// Exported so that declaration files can spell an inferred type that has lost its alias.
export interface Kept {
  readonly [kept]?: undefined;
}
export interface Taken {
  readonly [taken]?: undefined;
}
export interface Unchained {
  readonly [manual]?: undefined;
}
