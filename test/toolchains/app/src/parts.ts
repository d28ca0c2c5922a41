import type { Links } from "./links.js";

export interface Parts {
  links: Links;
}
