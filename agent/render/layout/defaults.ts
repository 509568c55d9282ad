import type {
  Content,
  ContentNode,
  GroupNode,
  TextNode,
  TextSize,
} from "../../../schemas/content.ts";
import { most } from "../numbers.ts";

/** A bare string in a row or column. Unlike a `text` node, it may mark words as **bold**. */
export interface BareText extends TextNode {
  readonly isBare?: true;
}

const SIZES_BESIDE = ["huge", "large", "normal", "small"] as const;

/** Returns whether content is a node of a type. */
function is(content: Content | undefined, type: string): boolean {
  return typeof content === "object" && content.type === type;
}

/** Returns whether a node has a background or a border. */
export function isBoxed(content: Content): boolean {
  return typeof content === "object" &&
    (content.background !== undefined || Boolean(content.border));
}

/** Returns whether content leaves its size to the layout. */
export function isUnsized(content: Content): boolean {
  if (typeof content === "string") return true;
  return content.width === undefined && content.height === undefined && content.grow === undefined;
}

function textSizes({ children }: GroupNode): TextSize[] {
  return children.flatMap((child): TextSize[] => {
    if (typeof child === "string") return ["normal"];
    return child.type === "text" ? [child.size === "fit" ? "huge" : child.size ?? "normal"] : [];
  });
}

/** Returns the size of a group's largest text, if all its text is sized in pixels. */
export function setTextSize(group: GroupNode): number | undefined {
  const sizes = textSizes(group);
  return sizes.length > 0 && sizes.every((size) => typeof size === "number")
    ? most(sizes)
    : undefined;
}

/** An icon is a picture above a caption or beside a block of lines, and a letter beside text. */
function iconSize(group: GroupNode, isRoot: boolean): TextSize {
  const isPicture = group.type === "column" ||
    group.children.some((child) => is(child, "column") || is(child, "stat"));
  if (isPicture) return isRoot ? "huge" : "large";
  const sizes = textSizes(group);
  return setTextSize(group) ?? SIZES_BESIDE.find((size) => sizes.includes(size)) ?? "normal";
}

/** Returns content as a node, with the defaults filled in that the layout has to know. */
export function nodeOf(content: Content): ContentNode {
  if (typeof content === "string") return { type: "text", text: content };
  if (content.type !== "header") return content;
  return { ...content, background: content.background ?? "black" };
}

/** Returns a group's children, with the defaults filled in that depend on their neighbours. */
export function childrenOf(group: GroupNode, isRoot: boolean): (ContentNode | BareText)[] {
  const isCard = group.type === "column" && isBoxed(group);
  let size: TextSize | undefined;
  return group.children.map((child) => {
    if (typeof child === "string") return { type: "text", text: child, isBare: true };
    // The title of a card is smaller than that of the sign.
    if (child.type === "header" && !isRoot && isCard) {
      return { ...child, size: child.size ?? "normal" };
    }
    if (child.type !== "icon" || child.size !== undefined || !isUnsized(child)) return child;
    return { ...child, size: size ??= iconSize(group, isRoot) };
  });
}

/** Returns whether content is a line of a list: a row that an icon leads. */
export function isListLine(content: Content): boolean {
  if (typeof content === "string" || content.type !== "row") return false;
  const isPlain = content.justify === undefined && content.background === undefined &&
    !content.border;
  return isPlain && isUnsized(content) && is(content.children[0], "icon");
}
