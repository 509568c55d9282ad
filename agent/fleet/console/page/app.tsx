// Puts the page's parts together.
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { lastOpening, type Opening } from "./composer/draft.ts";
import type { Condition } from "./condition.ts";
import { model } from "./model.ts";
import { SignIn } from "./sign_in.tsx";
import { Questions } from "./ui/confirm.tsx";
import { useLoaded } from "./ui/hooks.ts";
import { Badge, Button, Notice } from "./ui/parts.tsx";
import { Signs } from "./wall/signs.tsx";
import { counted } from "./words.ts";

const PRELOAD_AFTER_MS = 2000;

type Tool = "prices" | "pair" | "history";

export function App(): VNode {
  const [, setUpdates] = useState(0);
  useLayoutEffect(() => model.onChange(() => setUpdates((count) => count + 1)), []);
  const [sign, setSign] = useState<string>();
  const [opening, setOpening] = useState<Opening | undefined>(lastOpening);
  const [tool, setTool] = useState<Tool>();
  const [pairing, setPairing] = useState("");
  // The dialogs load once the wall is up, or as soon as one is wanted.
  const isWanted = (sign ?? opening ?? tool) !== undefined;
  const { value: tools } = useLoaded(
    model.connections > 0 && (() => import("./tools.ts")),
    [model.connections, isWanted],
    { pauseMs: isWanted ? 0 : PRELOAD_AFTER_MS },
  );
  const closeTool = (): void => setTool(undefined);
  const pair = (label: string): void => {
    setPairing(label);
    setTool("pair");
  };
  useEffect(() => {
    document.addEventListener("keydown", onShortcut);
    return () => document.removeEventListener("keydown", onShortcut);
  }, []);

  const { outage, ...link } = describeLink();
  const isLocked = model.link === "locked";
  const promoted = model.sorted()
    .filter(({ status }) => status?.slots.some(({ isPromotion }) => isPromotion)).length;
  const disabled = !model.isLive;
  return (
    <>
      <header class="masthead">
        <h1>
          <img src="/page/icon.svg" alt="" width="24" height="24" />Placard
        </h1>
        <span id="link" role="status">
          <Badge {...link} />
        </span>
        {!isLocked && (
          <>
            <nav aria-label="Shop">
              <button type="button" disabled={disabled} onClick={() => setTool("prices")}>
                Price list
              </button>
              <button type="button" disabled={disabled} onClick={() => pair("")}>
                Pair a label
              </button>
              <button type="button" disabled={disabled} onClick={() => setTool("history")}>
                Undo…
              </button>
            </nav>
            <button
              type="button"
              id="compose"
              class="primary"
              aria-keyshortcuts="n"
              disabled={disabled}
              onClick={() => setOpening({})}
            >
              New message
            </button>
          </>
        )}
      </header>
      <main>
        <div id="outage" role="alert">
          {outage && (
            <Notice tone="bad" title={outage.title}>
              {outage.cause}
              <p>{model.signs.size > 0 && "The wall shows what was last known. "}Trying again…</p>
            </Notice>
          )}
          {model.broker.listingProblem && (
            <Notice tone="warn" title="Some signs may be missing">
              {model.broker.listingProblem}
            </Notice>
          )}
        </div>
        {!isLocked && promoted > 0 && (
          <p class="promotion">
            A promotion is running or planned on {counted(promoted, "label")}.{" "}
            <Button kind="link" onClick={() => setTool("history")}>End a promotion…</Button>
          </p>
        )}
        {isLocked ? <SignIn /> : <Signs isStale={outage !== undefined} onOpen={setSign} />}
      </main>
      {!isLocked && tools && sign !== undefined && model.signs.has(sign) && (
        <tools.Details
          sign={model.signs.get(sign)!}
          onCompose={setOpening}
          onPair={() => pair(sign)}
          onClose={() => setSign(undefined)}
        />
      )}
      {!isLocked && tools && (
        <>
          {opening && <tools.Composer opening={opening} onClose={() => setOpening(undefined)} />}
          {tool === "prices" && <tools.Prices onPair={() => pair("")} onClose={closeTool} />}
          {tool === "history" && <tools.History onClose={closeTool} />}
          {tool === "pair" && (
            <tools.Pairing
              label={pairing}
              onPrices={() => setTool("prices")}
              onClose={closeTool}
            />
          )}
        </>
      )}
      <Questions />
    </>
  );
}

function onShortcut(event: KeyboardEvent): void {
  const isTyping = (event.target as Element).matches("input:not([type=radio]), textarea, select");
  const isModified = event.ctrlKey || event.metaKey || event.altKey;
  if (isTyping || isModified || document.querySelector("dialog[open]")) return;
  if (event.key === "/") document.querySelector<HTMLInputElement>("#search")?.select();
  else if (event.key === "n") document.getElementById("compose")?.click();
  else return;
  event.preventDefault();
}

/** Says whether the wall can be believed. */
function describeLink(): Condition & { outage?: { title: string; cause: string } } {
  const { link, broker } = model;
  if (link === "locked") return { label: "Locked", tone: "quiet" };
  if (link === "lost") {
    const cause = "It may have been stopped, or the network is down";
    const outage = { title: "No answer from the console", cause };
    return { label: "Offline", tone: "bad", outage };
  }
  if (broker.state === "lost") {
    const outage = { title: "No connection to the broker", cause: broker.problem ?? "" };
    return { label: "No broker", tone: "bad", outage };
  }
  if (broker.state === "loading") return { label: "Connecting", tone: "quiet" };
  return { label: "Live", tone: "good" };
}
