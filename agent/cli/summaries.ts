/** What each command does. Each is the file of that name in this folder. */
export const SUMMARIES: Record<string, string> = {
  run: "Run a sign: take messages from the broker and look after the panel",
  render: "Draw a message, an image or text as a sign would, into a PNG",
  demo: "Start a broker, some simulated signs and the console",
  send: "Publish to a sign or a group, and wait for the results",
  status: "List every sign of the fleet",
  get: "Print the message that a slot holds",
  rollout: "Send a price list to its labels, or undo that",
  pair: "Say which product a sign labels",
  forget: "Remove a retired sign from the broker",
  console: "Serve the fleet as a web page",
  doctor: "Check a board's wiring, permissions, broker and clock",
  store: "Make this board's panel white, for storage or shipping",
  panels: "List the supported panels, or search them by size and name",
  schema: "Print the JSON Schema of a message",
};
