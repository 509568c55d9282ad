// Puts the page's parts together.
import type { Action } from "../../../../schemas/command.ts";
import { EVERY_SIGN, type Target } from "../../../../schemas/topics.ts";
import { clear, command, slotsOfGroup } from "./actions.ts";
import { Composer } from "./composer.ts";
import { showConnection } from "./connection.ts";
import { Details } from "./details.ts";
import { byId, onButton, setText } from "./dom.ts";
import { narrow, STATE_FILTERS } from "./filter.ts";
import { FilterBar } from "./filter_bar.ts";
import { JobNotice } from "./job_notice.ts";
import { follow } from "./live.ts";
import { Model } from "./model.ts";
import { showSignIn, signIn } from "./sign_in.ts";
import { Wall } from "./wall.ts";
import { figure, signCount } from "./words.ts";

const model = new Model();
const composer = new Composer(model);
const details = new Details(model, (target) => composer.open(target));
const wall = new Wall((id) => details.open(id));
const toast = new JobNotice(byId("toast"), model);
const filterBar = new FilterBar(() => {
  wall.rewind();
  showFleet();
});

function chosenGroup(): Target {
  return { scope: "group", name: filterBar.filter.group };
}

function showFleet(): void {
  const { filter } = filterBar;
  const candidates = narrow(model.sorted(), filter);
  const matches = candidates.filter(STATE_FILTERS[filter.state].admits);
  const members = model.membersOf(chosenGroup()).length;
  filterBar.show(model.groups(), candidates);
  wall.show(matches);

  const share = matches.length < members ? `${figure(matches.length)} of ` : "";
  setText(byId("group-name"), filter.group === EVERY_SIGN ? "All signs" : filter.group);
  setText(byId("tally"), share + signCount(members));

  const isEmpty = model.signs.size === 0;
  byId("filters").hidden = byId("heading").hidden = isEmpty;
  byId("loading").hidden = !isEmpty || model.link === "lost" || model.broker.state !== "loading";
  byId("no-signs").hidden = !isEmpty || !model.isLive;
  byId("no-match").hidden = isEmpty || matches.length > 0;
  byId<HTMLButtonElement>("compose").disabled = !model.isLive;
  for (const button of byId("group-actions").querySelectorAll("button")) {
    button.disabled = !model.isLive || members === 0;
  }
}

function onShortcut(event: KeyboardEvent): void {
  const isTyping = (event.target as Element).matches("input:not([type=radio]), textarea, select");
  const isModified = event.ctrlKey || event.metaKey || event.altKey;
  if (isTyping || isModified || document.querySelector("dialog[open]")) return;
  if (event.key === "/") filterBar.focus();
  else if (event.key === "n") byId("compose").click();
  else return;
  event.preventDefault();
}

model.onChange(() => {
  showSignIn(model.link === "locked");
  showConnection(model);
  showFleet();
});
onButton(byId("group-actions"), (value) => {
  const { text, state } = filterBar.filter;
  const isPartlyHidden = text.trim() !== "" || state !== "any";
  if (value === "clear") void clear(model, toast, slotsOfGroup(model, chosenGroup()));
  else void command(model, toast, chosenGroup(), value as Action, { isPartlyHidden });
});
byId("compose").addEventListener("click", () => composer.open(chosenGroup()));
document.addEventListener("keydown", onShortcut);
void follow(model, signIn);
