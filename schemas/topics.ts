/** The first level of every topic, unless configured. */
export const DEFAULT_PREFIX = "placard";
/** The group that every sign belongs to. */
export const EVERY_SIGN = "all";

/** One sign or one group. */
export interface Target {
  readonly scope: "sign" | "group";
  readonly name: string;
}

/** The topics that a sign publishes. */
export type Report = "result" | "status" | "screen" | "online";

/** What a topic under the prefix means. `slot` is absent for the plain slot. */
export interface Address extends Target {
  readonly kind: "show" | "command" | Report;
  readonly slot?: string;
}

const KINDS: Record<Target["scope"], readonly string[]> = {
  sign: ["show", "command", "result", "status", "screen", "online"],
  group: ["show", "command"],
};

/** Builds and reads the topics under one prefix. A name may be `+`, to make a filter. */
export class Topics {
  readonly prefix: string;

  constructor(prefix: string = DEFAULT_PREFIX) {
    this.prefix = prefix;
  }

  show({ scope, name }: Target, slot?: string): string {
    return `${this.prefix}/${scope}/${name}/show${slot === undefined ? "" : `/${slot}`}`;
  }

  command({ scope, name }: Target): string {
    return `${this.prefix}/${scope}/${name}/command`;
  }

  report(sign: string, report: Report): string {
    return `${this.prefix}/sign/${sign}/${report}`;
  }

  /** Where controllers keep which product a sign labels. */
  pair(sign: string): string {
    return `${this.prefix}/fleet/${sign}`;
  }

  /** Under which a sign's doctor, or else a controller, tries what the broker can do. */
  probe(sign?: string): string {
    return `${this.prefix}${sign === undefined ? "" : `/sign/${sign}`}/probe`;
  }

  /** Returns what a topic means, or undefined if it is not one of ours. */
  parse(topic: string): Address | undefined {
    if (!topic.startsWith(`${this.prefix}/`)) return undefined;
    const [scope, name = "", kind = "", ...rest] = topic.slice(this.prefix.length + 1).split("/");
    if ((scope !== "sign" && scope !== "group") || !KINDS[scope].includes(kind)) return undefined;
    const address = { scope, name, kind } as Address;
    if (rest.length === 0) return address;
    return kind === "show" ? { ...address, slot: rest.join("/") } : undefined;
  }
}

/** Tells whether an MQTT filter covers a topic. */
export function matchesFilter(filter: string, topic: string): boolean {
  const [wanted, levels] = [filter.split("/"), topic.split("/")];
  const isOpen = wanted.at(-1) === "#";
  if (isOpen) wanted.pop();
  return (isOpen ? levels.length >= wanted.length : levels.length === wanted.length) &&
    wanted.every((level, index) => level === "+" || level === levels[index]);
}
