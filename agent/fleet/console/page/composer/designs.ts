// The messages that the gallery starts from. One form edits them all.
import type { Catalog, Format } from "../../protocol.ts";
import { type Document, withValue } from "./document.ts";

export interface Design {
  readonly title: string;
  readonly message: Document;
  /** What the gallery shows, if the message is not complete. */
  readonly sample?: Document;
  /** The size that it is previewed in until a recipient is chosen. */
  readonly format: Format;
  /** Better words for its fields, by their paths. */
  readonly labels?: Readonly<Record<string, string>>;
}

const LABEL = { width: 296, height: 128, red: true };
const BOARD = { width: 800, height: 480, red: true };

const column = (...children: unknown[]): Document => ({ content: { type: "column", children } });
const text = (text: string, style: Document = {}): Document => ({ type: "text", text, ...style });

function meetingRoom(example: Document): Pick<Design, "message" | "sample"> {
  const at = (hours: number): string =>
    new Date(Date.now() + hours * 3_600_000).toISOString().slice(0, 14) + "00:00Z";
  const upcoming = [{ title: "Design review", start: at(3), end: at(4) }];
  const value = { current: { title: "Planning" }, free_at: at(1), upcoming };
  const message = withValue(example, ["data", "name", "value"], "Meeting room");
  const withoutUrl = withValue(message, ["data", "room", "url"], "");
  return {
    message: withValue(withoutUrl, ["data", "room", "format"], "ics"),
    sample: withValue(message, ["data", "room"], { value }),
  };
}

/** Returns the designs, some of which are made from the examples. */
export function designsOf({ examples }: Catalog): Design[] {
  const example = (title: string): Document =>
    JSON.parse(examples.find((one) => one.title === title)!.text);
  return [
    {
      title: "Notice",
      format: BOARD,
      message: column(text("Back soon", { size: "large", bold: true }), text("We open again at 3")),
    },
    {
      title: "Menu",
      format: BOARD,
      message: column({ type: "header", title: "Today's menu" }, {
        type: "table",
        rows: [["Espresso", "2.40"], ["Cappuccino", "3.60"], ["Croissant", "2.20"]],
      }),
    },
    {
      title: "Closed on Sundays",
      format: BOARD,
      message: {
        during: [{ days: ["sun"] }],
        ...column(text("Closed", { size: "huge", bold: true }), text("See you tomorrow")),
      },
    },
    {
      title: "Photograph",
      format: BOARD,
      message: { content: { type: "image", data: "", fit: "cover" } },
      sample: example("Photograph"),
    },
    {
      title: "Door sign",
      format: BOARD,
      message: column(
        { type: "header", title: "Room 4" },
        text("Alex Morgan", { size: "large", bold: true }),
        text("Accounts"),
      ),
      labels: {
        "content.children[0].title": "Room",
        "content.children[1].text": "Name",
        "content.children[2].text": "Role or note",
      },
    },
    {
      title: "Meeting room",
      format: BOARD,
      labels: { "data.name.value": "Room" },
      ...meetingRoom(example("Live meeting room")),
    },
    {
      title: "Price label",
      format: LABEL,
      message: { content: { type: "shelf-label", name: "Whole milk", price: "1.29" } },
    },
    {
      title: "Guest Wi-Fi",
      format: BOARD,
      message: column({ type: "header", title: "Guest Wi-Fi", icon: "wifi" }, {
        type: "row",
        children: [{ type: "qr", data: "WIFI:T:WPA;S:Guests;P:welcome1;;" }, {
          type: "column",
          children: [text("Network: Guests"), text("Password: welcome1")],
        }],
      }),
    },
  ];
}
