import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { scope } from "ts-dtor";
import { Bank } from "./bank.js";

function transfers(file: string): void {
  using bank = new Bank(file);
  bank.open("checking", 100);
  bank.open("savings", 0);
  for (const to of ["savings", "holiday", "savings"]) {
    try {
      bank.transfer("checking", to, 30);
      console.log(`committed: ${bank.balances()}`);
    } catch (error) {
      console.log(`rolled back, because ${(error as Error).message}: ${bank.balances()}`);
    }
  }
}

function main(): void {
  const directory = fs.mkdtempSync(path.join(tmpdir(), "ts-dtor-bank-"));
  scope.exit(() => fs.rmSync(directory, { recursive: true }));
  const file = path.join(directory, "bank.db");

  transfers(file);
  // This bank is a temporary: it is closed at the end of the statement.
  console.log(`reopened: ${new Bank(file).balances()}`);

  fs.writeFileSync(file, "not a database, though long enough to have a header");
  try {
    transfers(file);
  } catch (error) {
    console.log(`could not open: ${(error as Error).message}`);
  }
  // On Linux and macOS this folder lists the process's open files.
  if (fs.existsSync("/dev/fd")) {
    const { ino, dev } = fs.statSync(file);
    const open = fs.readdirSync("/dev/fd").map((name) => fs.statSync(`/dev/fd/${name}`, { throwIfNoEntry: false }));
    console.log(`open connections: ${open.filter((stats) => stats?.ino === ino && stats.dev === dev).length}`);
  }
}

main();
