import { EXAMPLES, formatResult } from "@ostwald/studies";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Notice } from "../components/notice";
import { Slider } from "../components/slider";
import { Figures } from "../results/figures";
import { Trust } from "../results/trust";
import { draftOf, titleOf } from "../study/draft";
import { Session, useSession } from "../study/session";

const [EXAMPLE] = EXAMPLES;
const SEED_GRAMS = /(?<=\bmass: )[\d.]+(?= g\b)/;
const session = new Session(draftOf(EXAMPLE));

/** The bundled cooling batch, solved as the page opens. */
export function FirstBatch(): VNode {
  useSession(session);
  const { draft, latest, earlier, fault } = session;
  const [grams, setGrams] = useState(Number(SEED_GRAMS.exec(draft.text)?.[0]));
  const size = latest && formatResult({ ...latest.result, tables: {} }).values.find(({ name }) => name === "d43");
  const slide = (value: number): void => {
    setGrams(value);
    session.isQuick = true;
    session.edit({ ...draft, text: EXAMPLE.text.replace(SEED_GRAMS, String(value)) });
  };
  return (
    <section class="card stack first-batch" aria-label="A solved example" aria-busy={session.work !== undefined}>
      <div class="first-batch-head">
        <div>
          <h2>
            <a href={`#/study/${EXAMPLE.name}`}>{titleOf(EXAMPLE.text)}</a>
          </h2>
          <p class="hint">
            Stand-in kinetics
            {size && (
              <>
                {" "}
                · product d43 <strong>{size.text}</strong>
              </>
            )}
          </p>
        </div>
        <Slider label="Seed mass" unit="g" min={2} max={60} step={1} value={grams} onInput={slide} />
      </div>
      {fault && <Notice tone="error">{fault.error.message}</Notice>}
      {latest && <Figures result={latest.result} earlier={earlier} most={2} height={200} />}
      {latest && <Trust result={latest.result} />}
      {!latest && !fault && <p class="waiting">Solving…</p>}
    </section>
  );
}
