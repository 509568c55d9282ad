import { drawTemplate } from "../../../../agent/render/template/draw.ts";
import { render } from "../../../../agent/render/render.ts";
import { parsePayload } from "../../../../schemas/payload.ts";
import { hashPayload } from "../../../../schemas/payload_id.ts";
import { describeProblem } from "../../../../schemas/problem.ts";

export const ZONE = "Europe/Berlin";
const encoder = new TextEncoder();

/** Fills a template in, with each of `values` as a topic's, and returns what was drawn. */
export async function fill(content, values = {}, { at = "2027-01-04T13:05+01:00", ...rest } = {}) {
  const data = Object.fromEntries(Object.keys(values).map((name) => [name, { topic: name }]));
  const message = parsePayload(encoder.encode(JSON.stringify({ data, content, ...rest })));
  const readSource = ({ name }) => {
    const value = values[name];
    const bytes = encoder.encode(typeof value === "string" ? value : JSON.stringify(value));
    return Promise.resolve(value === undefined ? undefined : { digest: hashPayload(bytes), bytes });
  };
  let drawn;
  const { warnings, template } = await drawTemplate(
    message,
    { now: Date.parse(at), zone: ZONE, signId: "door", readSource },
    ({ content, path }) =>
      render(drawn = content, {
        width: 400,
        height: 300,
        colors: ["white", "black"],
        path,
        systemFonts: false,
      }),
  );
  return { content: drawn, warnings: warnings.map(describeProblem), ...template };
}

export const column = (...children) => ({ type: "column", children });
