import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { rememberToken } from "./api.ts";
import { Input } from "./ui/inputs.tsx";

let given = Promise.withResolvers<void>();
const refusals = new EventTarget();

/** Resolves once a token is given. Called again, it says that the last one was wrong. */
export function untilSignedIn(): Promise<void> {
  refusals.dispatchEvent(new Event("refused"));
  given = Promise.withResolvers();
  return given.promise;
}

export function SignIn(): VNode {
  const form = useRef<HTMLFormElement>(null);
  const [token, setToken] = useState("");
  const [isWrong, setWrong] = useState(false);
  useLayoutEffect(() => {
    const select = (): void => form.current?.querySelector("input")?.select();
    const refuse = (): void => {
      setWrong(form.current?.querySelector("input")?.value !== "");
      select();
    };
    select();
    refusals.addEventListener("refused", refuse);
    return () => refusals.removeEventListener("refused", refuse);
  }, []);
  const submit = (event: Event): void => {
    event.preventDefault();
    // A header cannot hold other characters, and no token has them.
    rememberToken(token.trim().replace(/[^!-~]/g, " "));
    given.resolve();
  };
  return (
    <form ref={form} class="sign-in" onSubmit={submit}>
      <h2>This console needs its token</h2>
      <p>
        It is the one that <code>placard console</code> was started with.
      </p>
      <Input
        label="Token"
        type="password"
        value={token}
        onChange={setToken}
        problem={isWrong ? "That is not the token" : undefined}
      />
      <button type="submit" class="primary">Open the console</button>
    </form>
  );
}
