// What names mean by convention. They decide only where no signature or body does.

const startsWithWord = (words: string): RegExp => new RegExp(`^[_#$]*(${words})(?![a-z])`);

/** Methods after which a disposable needs no other cleanup. */
export const RELEASES =
  /^[_#]*(dispose|close|destroy|end|release|free|stop|kill|terminate|abort|cancel|disconnect|unsubscribe|unregister|unlock|commit|rollback|shutdown|quit|finalize|finish|clean[uU]p|tear[dD]own)(Sync|Async|Now|All)?$/;

/** Functions that are there to destroy their argument at once. */
export const DESTROYS = /^[_#]*(dispose|destroy)(All|Each|If[A-Z]\w*)?$/;

/** These release too when they have no argument. */
export const RELEASES_ALONE = /^(remove|delete|detach|drop|off|return|restore|done)$/;

/** The releasing methods after which the object is of no use, unless it can be opened again. */
export const ENDS_LIFE = /^(dispose|close|destroy|free|release)(Sync|Async)?$/;
export const REOPENS = /^(re)?(open|connect|start|acquire|init|initialize)$/;

/** Methods by which an object outlives the end of its connection. */
export const RECOVERS = /re(connect|try|start|open|spawn|cover|sume)/i;

/** Members that it makes sense to ask of a destroyed object. */
export const INSPECTS = startsWithWord("is|has|was|disposed|destroyed|closed|toString|toJSON|off|remove\\w*Listeners?");

export const CREATES = startsWithWord(
  "create|make|new|build|open|acquire|connect|clone|copy|begin|start|lock|lease|borrow|checkout|reserve|alloc|allocate|" +
    "spawn|launch|prepare|subscribe|register|listen|watch|observe|schedule|add\\w*Listener|on|take|from|mkdtemp",
);

/** The creating methods whose object often manages what they return, as it does an editor that it opens. */
export const MAY_KEEP = startsWithWord("open|start|launch|spawn");

export const LOOKS_UP = startsWithWord(
  "get|find|lookup|peek|current|active|default|shared|cached|instance|parent|owner|root|main|first|last|at|item|" +
    "as|use|inject|resolve|require|ensure|select|pick|must|unwrap|with|set|add|append|insert|attach",
);

/** Functions that only look at their arguments. */
export const ONLY_LOOKS = startsWithWord("assert|expect|is|has|log|debug|trace|warn|inspect|stringify|String|Boolean");
export const ASSERTS = /^(assert|invariant|ok)$/;

export const UNDOES = startsWithWord(
  "off|remove|delete|clear|reset|un[a-z]+|detach|cancel|abort|pop|shift|splice|dispose|close|destroy|release|stop",
);

export const LISTENS = /^(on|once|addListener|prependListener|addEventListener|subscribe|on[A-Z]\w*)$/;
export const DEFERS =
  /^(setTimeout|setInterval|setImmediate|queueMicrotask|nextTick|request(AnimationFrame|IdleCallback))$/;

/** Calls whose callback is a piece of cleanup. */
export const TAKES_CLEANUP =
  /^(?!.*Listener$).*(dispos|defer|adopt|destroy|clean|teardown|finally|abort|close|exit|unmount)/i;

/** Methods that are meant to run once, so that the field which they set is still empty. */
export const RUNS_ONCE = new RegExp(
  startsWithWord(
    "init|initiali[sz]e|set[uU]p|start|open|connect|activate|enable|mount|attach|bind|load|create|build|begin|boot|run|listen|install|before|after",
  ).source + "|Init$|DidMount$|^connectedCallback$|^onload$",
);

/** Functions that let go of what has ended elsewhere, or that leave it alone on purpose. */
export const REACTS = /^[_#]*(on|handle)[A-Z]|[lL]eak|[fF]orget/;

export const REPLACES = startsWithWord("set|put|replace|update");

/** Asynchronous work that a synchronous dispose method cannot wait for. */
export const CLEANS_UP = startsWithWord(
  "dispose|close|destroy|end|release|free|stop|kill|terminate|abort|cancel|disconnect|unsubscribe|unlock|rollback|" +
    "shutdown|quit|finalize|clean|cleanup|teardown|flush|drain|rm|rmdir|unlink|remove|delete",
);

/** Allocator calls whose result is a copy that needs no allocator. */
export const COPIES_OUT = startsWithWord("slice|clone|copy|to|detach|stats|report|leaks?");

/** Events after which there are no others. */
export const FINAL_EVENT = /(dispose|destroy|close|disconnect|exit|abort)(d|ed)?['"]?$|^['"]end(ed)?['"]$/i;

/** Subscriptions that end by themselves. */
export const ENDS_ITSELF = /^(once|on(Did|Will)?(Dispose|Destroy|Close)d?)$/;

export const MENTIONS_RELEASE = /dispose(?!d|able)|\b(close|destroy|release|free)\w*\(|\.(end|use)\(|\busing /i;

export const RUNS_TEST = /^(describe|suite|it|test)(\.\w+)?$/;

/** Methods whose result does no more than undo the call. */
export const REGISTERS = startsWithWord("on|once|event|register|add|subscribe|listen|watch|observe|attach|bind");
