/// <reference lib="dom" />
/// <reference lib="dom.iterable" />
/// <reference lib="dom.asynciterable" />
import { render } from "preact";
import { App } from "./app.tsx";
import { follow } from "./live.ts";
import { model } from "./model.ts";
import { untilSignedIn } from "./sign_in.tsx";

render(<App />, document.getElementById("app")!);
void follow(model, untilSignedIn);
