import { Destructible, destructor } from "ts-dtor";

class Session extends Destructible {
  timer = setInterval(() => {}, 1000);
  greet(): void {
    console.log("hello");
  }
  [destructor](): void {
    console.log("bye");
  }
}

{
  using session = new Session();
  session.greet();
}
