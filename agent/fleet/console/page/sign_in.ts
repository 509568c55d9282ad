import { rememberToken } from "./api.ts";
import { byId } from "./dom.ts";

const form = byId<HTMLFormElement>("sign-in");
const input = byId<HTMLInputElement>("token");

/** Asks for the token, and resolves once one is given. Asked again, it says that it was wrong. */
export async function signIn(): Promise<void> {
  const isWrong = input.value !== "";
  byId("token-problem").textContent = isWrong ? "That is not the token" : "";
  input.ariaInvalid = String(isWrong);
  input.focus();
  input.select();
  await new Promise<void>((resolve) => {
    form.onsubmit = (event): void => {
      event.preventDefault();
      resolve();
    };
  });
  // A header cannot hold other characters, and no token has them.
  rememberToken(input.value.trim().replace(/[^!-~]/g, " "));
}

/** Shows the form in place of the fleet, or the other way round. */
export function showSignIn(isLocked: boolean): void {
  form.hidden = !isLocked;
  byId("fleet").hidden = byId("compose").hidden = isLocked;
  if (!isLocked) form.reset();
}
