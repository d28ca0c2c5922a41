/** What a project tells the ownership checker about its own conventions. */
export type Settings = Record<string, unknown>;
