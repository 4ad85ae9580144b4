import { useEffect, useMemo, useState } from "preact/hooks";
import { messageOf } from "./notice";

/** Both are missing while the work is under way. */
export interface Settled<Value> {
  readonly value?: Value;
  readonly error?: string;
}

/** The outcome of `work`, which starts again when one of `inputs` changes. Never that of earlier inputs. */
export function useAsync<Value>(work: () => Promise<Value>, inputs: readonly unknown[]): Settled<Value> {
  const ticket = useMemo(() => ({}), inputs);
  const [settled, setSettled] = useState<Settled<Value> & { ticket?: object }>({});
  useEffect(() => {
    let isWanted = true;
    work().then(
      (value) => isWanted && setSettled({ ticket, value }),
      (error) => isWanted && setSettled({ ticket, error: messageOf(error) }),
    );
    return (): void => {
      isWanted = false;
    };
  }, [ticket]);
  return settled.ticket === ticket ? settled : {};
}
