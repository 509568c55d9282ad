// Apart from the message's schema, so that the console's page can use it without zod.

/** What stays with the message when it is written beside a bare node's own fields. */
export const BESIDE_NODE = [
  "$schema",
  "id",
  "priority",
  "from",
  "until",
  "during",
  "refresh",
  "locale",
];

/** The `data` of a code or an image is text, and a template's is an object. */
function isBesideNode([key, value]: [string, unknown]): boolean {
  return BESIDE_NODE.includes(key) || (key === "data" && value?.constructor === Object);
}

/** Returns parsed JSON as a message: a bare node becomes its `content`. */
export function wrapBareNode(raw: unknown): unknown {
  if (typeof raw !== "object" || raw === null) return raw;
  if (!("type" in raw) || "content" in raw || "pages" in raw) return raw;
  const entries = Object.entries(raw);
  return {
    ...Object.fromEntries(entries.filter(isBesideNode)),
    content: Object.fromEntries(entries.filter((entry) => !isBesideNode(entry))),
  };
}
