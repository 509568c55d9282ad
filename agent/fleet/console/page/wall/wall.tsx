import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { SignView } from "../../protocol.ts";
import { Card, Line } from "./card.tsx";
import type { Filter } from "./filter.ts";

/** Signs are added this many at a time, as the end of the wall comes near. */
const BATCH = { pictures: 36, list: 60 };
/** About a window of them, so that a keystroke in the search shows soon. */
const FIRST_BATCH = { pictures: 20, list: 60 };
const LOOK_AHEAD = "1200px";

interface WallProps {
  readonly signs: readonly SignView[];
  readonly filter: Filter;
  readonly isStale: boolean;
  readonly onOpen: (id: string) => void;
}

/** The signs, as cards or as a list. It is one stop for the Tab key, and the arrows move in it. */
export function Wall({ signs, filter, isStale, onOpen }: WallProps): VNode {
  const list = useRef<HTMLUListElement>(null);
  const end = useRef<HTMLDivElement>(null);
  // A new filter starts again at the first batch.
  const start = { filter, limit: 0, stop: "" };
  const [kept, setPlace] = useState(start);
  const place = kept.filter === filter ? kept : start;
  const stop = Math.max(signs.findIndex(({ id }) => id === place.stop), 0);
  const batch = BATCH[filter.view];
  const limit = Math.max(place.limit, FIRST_BATCH[filter.view], stop + 1);

  useLayoutEffect(() => {
    if (!list.current!.contains(document.activeElement)) return;
    list.current!.children[stop]?.querySelector("button")?.focus();
  }, [place.stop]);
  useEffect(() => {
    if (limit >= signs.length) return;
    const nearEnd = new IntersectionObserver((entries) => {
      if (!entries.at(-1)?.isIntersecting) return;
      // A key may have moved the focus since this was set up, and it must stay there.
      setPlace((now) => ({ ...now.filter === filter ? now : start, limit: limit + batch }));
    }, { rootMargin: LOOK_AHEAD });
    nearEnd.observe(end.current!);
    return () => nearEnd.disconnect();
  }, [limit, signs.length, filter]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const last = signs.length - 1;
    const columns = getComputedStyle(list.current!).gridTemplateColumns.split(" ").length;
    const isLastRow = Math.floor(stop / columns) === Math.floor(last / columns);
    const wanted = {
      ArrowLeft: stop - 1,
      ArrowRight: stop + 1,
      ArrowUp: stop - columns,
      ArrowDown: isLastRow ? stop : Math.min(stop + columns, last),
      Home: 0,
      End: last,
    }[event.key];
    if (wanted === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    if (signs[wanted]) setPlace({ filter, limit, stop: signs[wanted].id });
  };
  const idOf = ({ target }: Event): string | undefined =>
    (target as Element).closest("button")?.value;
  const isList = filter.view === "list";
  return (
    <>
      {isList && signs.length > 0 && (
        <div class="line titles" aria-hidden="true">
          {["Sign", "Product", "On show", "Price", "State"].map((title) => (
            <span key={title}>{title}</span>
          ))}
        </div>
      )}
      <ul
        ref={list}
        class={`${isList ? "list" : "wall"}${isStale ? " stale" : ""}`}
        aria-label="Signs"
        onKeyDown={onKeyDown}
        onFocusIn={(event) => setPlace({ filter, limit, stop: idOf(event) ?? "" })}
        onClick={(event) => idOf(event) !== undefined && onOpen(idOf(event)!)}
      >
        {signs.slice(0, limit).map((sign, index) => (
          <Item key={sign.id} sign={sign} isList={isList} isTabStop={index === stop} />
        ))}
      </ul>
      <div ref={end} />
    </>
  );
}

function Item(props: { sign: SignView; isList: boolean; isTabStop: boolean }): VNode {
  const { sign, isList, isTabStop } = props;
  const View = isList ? Line : Card;
  return useMemo(() => (
    <li>
      <View sign={sign} tabIndex={isTabStop ? 0 : -1} />
    </li>
  ), [sign, isList, isTabStop]);
}
