import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { JobView } from "../../protocol.ts";
import { model } from "../model.ts";
import { Notice } from "./parts.tsx";

const SENDING: JobView = {
  id: "",
  isFinished: false,
  tone: "quiet",
  summary: "Sending",
  notes: [],
};
/** How a job ends if the feed stops telling of it, as when the console is restarted. */
const FORGOTTEN = {
  isFinished: true,
  tone: "warn",
  summary: "The console has lost track of this",
} as const;

interface Followed {
  readonly title: string;
  job: JobView;
  /** The connection in which the console took the job on. A later one starts with all it knows. */
  readonly connection?: number;
}

/** Tells how the latest thing asked for in one part of the page is getting on. */
export interface Follower {
  readonly job: JobView | undefined;
  readonly notice: VNode;
  /** Follows the job that a request starts, or shows why it did not. Resolves to whether it did. */
  follow(title: string, started: Promise<JobView>): Promise<boolean>;
  dismiss(): void;
}

export function useJob({ canDismiss = true } = {}): Follower {
  const [current, setCurrent] = useState<Followed>();
  const place = useRef<HTMLDivElement>(null);
  if (current) {
    const { job, connection = Infinity } = current;
    const isForgotten = !job.isFinished && connection < model.connections;
    current.job = model.jobs.get(job.id) ?? (isForgotten ? { ...job, ...FORGOTTEN } : job);
  }
  useEffect(() => {
    if (current) place.current?.scrollIntoView({ block: "nearest" });
  }, [current]);
  const dismiss = (): void => setCurrent(undefined);
  const job = current?.job;
  return {
    job,
    dismiss,
    async follow(title, started): Promise<boolean> {
      setCurrent({ title, job: SENDING });
      const job = await started.catch((error: Error): JobView => (
        { ...SENDING, isFinished: true, tone: "bad", summary: error.message }
      ));
      setCurrent({ title, job, connection: model.connections });
      return job.id !== "";
    },
    notice: (
      <div ref={place} class="job" role="status">
        {job && (
          <Notice
            tone={job.tone}
            title={current.title}
            isBusy={!job.isFinished}
            onDismiss={canDismiss ? dismiss : undefined}
          >
            {job.summary}
            {job.notes.length > 0 && (
              <ul tabIndex={0}>
                {job.notes.map(({ signs, text }) => (
                  <li key={text}>
                    <b>{signs}</b>
                    {text}
                  </li>
                ))}
              </ul>
            )}
          </Notice>
        )}
      </div>
    ),
  };
}
