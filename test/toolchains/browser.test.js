// Pages served on loopback by Vite, in the Chromium that is on PATH.
import fs from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { BORROWED, eventually, OWNED, Project, recipe, succeeded, tsconfig } from "./support/project.js";
import { USE_AFTER_MOVE } from "./support/project.js";

const FILES = {
  "vite.config.js": recipe("Vite and vitest", "vite.config.js"),
  "tsconfig.json": tsconfig({ lib: ["es2022", "dom"], module: "esnext", moduleResolution: "bundler", noEmit: true }),
  "index.html": '<p id="page"></p><p id="worker"></p><script type="module" src="/src/main.ts"></script>',
  "src/main.ts": `import { run } from "./run";
document.getElementById("page")!.textContent = run().destroyed;
new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }).onmessage = ({ data }) =>
  (document.getElementById("worker")!.textContent = data);`,
  "src/worker.ts": 'import { run } from "./run";\npostMessage(run().destroyed);',
};

let browser;

beforeAll(async () => {
  const executablePath = process.env.PATH.split(path.delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => path.join(folder, name)))
    .find((file) => fs.existsSync(file));
  if (!executablePath) throw new Error("These tests need chromium on PATH; on Debian, apt-get install chromium.");
  browser = await new Project({}).require("playwright-core").chromium.launch({ executablePath });
});

afterAll(() => browser?.close());

async function serve(project, ...command) {
  const server = project.start(project.bin("vite"), ...command, "--host", "127.0.0.1", "--port", "0");
  await eventually(() => expect(server.output).toMatch(/http:\S+\/\n/));
  return /http:\S+/.exec(server.output)[0];
}

const shows = (page, id, text) => eventually(async () => expect(await page.textContent(`#${id}`)).toBe(text));

/** Well-known symbols cannot be deleted, so the page gets a `Symbol` that never had these two. */
function hideDisposeSymbols() {
  const Native = Symbol;
  const Old = (description) => Native(description);
  for (const name of Object.getOwnPropertyNames(Native)) {
    if (!/dispose|^(name|length)$/i.test(name)) Old[name] = Native[name];
  }
  globalThis.Symbol = Old;
  for (const name of ["SuppressedError", "DisposableStack", "AsyncDisposableStack"]) delete globalThis[name];
  globalThis.hadDispose = "dispose" in Symbol;
}

test("a built page and its worker destroy, also where Symbol.dispose is missing", async () => {
  const project = Project.app(FILES);
  succeeded(await project.tool("vite", "build"));
  const url = await serve(project, "preview");

  const page = await browser.newPage();
  await page.goto(url);
  await shows(page, "page", OWNED);
  await shows(page, "worker", OWNED);

  const old = await browser.newPage();
  await old.addInitScript(hideDisposeSymbols);
  await old.goto(url);
  expect(await old.evaluate("hadDispose")).toBe(false);
  await shows(old, "page", OWNED);
});

test("the dev server updates the page when only a type changes, and shows a finding", async () => {
  const project = Project.app(FILES);
  const page = await browser.newPage();
  await page.goto(await serve(project, "dev"));
  await shows(page, "page", OWNED);
  await shows(page, "worker", OWNED);
  project.borrowSocket();
  await shows(page, "page", BORROWED);
  project.write({ "src/run.ts": USE_AFTER_MOVE });
  const overlay = page.locator("vite-error-overlay .message-body");
  await eventually(async () => expect(await overlay.textContent()).toContain("[no-use-after-move]"));
});
