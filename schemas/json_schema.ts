import { z } from "zod";
import { BESIDE_NODE } from "./bare_node.ts";
import { messageSchema, templateSchema } from "./message.ts";

type JsonSchema = z.core.JSONSchema.JSONSchema;

const NODES = "#/$defs/content/anyOf/1/oneOf";

/** Returns each kind of node with a message's fields beside its own, as a bare node may have them. */
function bareNodes(content: JsonSchema): JsonSchema[] {
  const beside = BESIDE_NODE.map((key) => [key, true]);
  return content.anyOf![1]!.oneOf!.map((node, index) => {
    const own = Object.keys(node.properties!)
      .map((key) => [key, { $ref: `${NODES}/${index}/properties/${key}` }]);
    return { ...node, properties: Object.fromEntries([...own, ...beside]) };
  });
}

/** Returns the JSON Schema with which an editor completes and checks a message. */
export function messageJsonSchema(): JsonSchema {
  const { $defs, properties: checked } = z.toJSONSchema(messageSchema, { io: "input" });
  // In a template any field may be Liquid, so its content is left to the sign to check.
  const { additionalProperties: _, ...template } = z.toJSONSchema(templateSchema, { io: "input" });
  const { data, ...properties } = template.properties!;
  const keys = Object.fromEntries(Object.keys(properties).map((key) => [key, true]));
  const [content, pages] = [{ required: ["content"] }, { required: ["pages"] }];
  return {
    ...template,
    properties,
    $defs: $defs!,
    if: { required: ["type"], not: { anyOf: [content, pages] } },
    then: {
      // The `data` of a code or an image is text, and a template's is an object.
      if: { required: ["data"], properties: { data: { type: "object" } } },
      then: { properties: { data: data! } },
      else: { oneOf: bareNodes($defs!.content!) },
    },
    else: {
      properties: { ...keys, data: data! },
      additionalProperties: false,
      oneOf: [content, pages],
      if: { required: ["data"] },
      else: { properties: { content: checked!.content!, pages: checked!.pages! } },
    },
  };
}
