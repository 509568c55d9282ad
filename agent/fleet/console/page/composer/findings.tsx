import type { VNode } from "preact";
import type { Finding, Preview, Tone } from "../../protocol.ts";
import { type Document, pathText } from "./document.ts";
import { lineAt, selectSpan } from "./editor.tsx";
import { fieldsOf } from "./fields.ts";

export type Graded = Finding & { readonly tone: Tone };

/** Lists a preview's problems: the errors first, each kind in the order of the text. */
export function gradedOf(preview: Preview | undefined): Graded[] {
  const graded = (findings: readonly Finding[] = [], tone: Tone): Graded[] =>
    findings.map((finding) => ({ ...finding, tone }))
      .sort((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
  return [...graded(preview?.errors, "bad"), ...graded(preview?.warnings, "warn")];
}

interface FindingsProps {
  readonly findings: readonly Graded[];
  /** The JSON in which to point, or the message by whose fields to name them. */
  readonly subject: string | Document;
}

export function Findings({ findings, subject }: FindingsProps): VNode {
  const fields = typeof subject === "string" || findings.length === 0 ? [] : fieldsOf(subject);
  const item = ({ path, message, span, tone }: Graded): VNode => {
    const line = typeof subject === "string" && span && `Line ${lineAt(subject, span.start)}`;
    const title = typeof subject === "string"
      ? [line, path].filter(Boolean).join(" · ")
      : fields.find((field) => isAlong(path, pathText(field.path)))?.label;
    const words = <>{title && <strong>{title}</strong>}{message}</>;
    if (!line) return <div class="notice" data-tone={tone}>{words}</div>;
    return (
      <button type="button" class="notice" data-tone={tone} onClick={() => selectSpan(span)}>
        {words}
      </button>
    );
  };
  return (
    <ul id="findings" class="findings" aria-live="polite">
      {findings.map((finding, index) => <li key={index}>{item(finding)}</li>)}
    </ul>
  );
}

/** A problem of a table's cell belongs to the table, and one of a source to its address. */
function isAlong(problem: string, field: string): boolean {
  return `${problem}.`.startsWith(`${field}.`) || field === `${problem}.url`;
}
