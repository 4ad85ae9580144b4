import { useLayoutEffect, useState } from "preact/hooks";

/** What every view is given. The address `#/study/jacket` shows the view `study`, with the rest `jacket`. */
export interface ViewProps {
  rest: string;
}

export function useRoute(): { view: string; rest: string } {
  const [hash, setHash] = useState(location.hash);
  useLayoutEffect(() => {
    const follow = (): void => setHash(location.hash);
    addEventListener("hashchange", follow);
    return (): void => removeEventListener("hashchange", follow);
  }, []);
  const [view, ...rest] = hash.replace(/^#\/?/, "").split("/");
  return { view, rest: rest.join("/") };
}
