import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { isEdited, ownDrafts, saveDraft } from "../storage/drafts";
import { headerValue, titleOf } from "../study/draft";
import { FirstBatch } from "./first-batch";
import { type Group, groupExamples } from "./groups";

function OwnStudies(): VNode | null {
  const [drafts, setDrafts] = useState(ownDrafts);
  const remove = (id: string, title: string): void => {
    if (!confirm(`Delete “${title}” from this browser?`)) return;
    saveDraft(id, undefined);
    setDrafts(ownDrafts());
  };
  if (drafts.length === 0) return null;
  return (
    <section class="stack">
      <h2>Your studies</h2>
      <ul class="cards">
        {drafts.map(({ id, title, created }) => (
          <li key={id} class="card">
            <a href={`#/study/${id}`}>{title}</a>
            <p class="tags">
              {created.toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" })}
              <button
                type="button"
                class="button quiet"
                aria-label={`Delete ${title}`}
                onClick={() => remove(id, title)}
              >
                Delete
              </button>
            </p>
          </li>
        ))}
      </ul>
    </section>
  );
}

function Shelf({ title, blurb, glyph, examples }: Group): VNode {
  return (
    <section class="shelf">
      <header>
        <svg viewBox="0 0 32 32" aria-hidden="true">
          <path d={glyph} />
        </svg>
        <h3>{title}</h3>
        <p class="hint">{blurb}</p>
      </header>
      <ul class="cards">
        {examples.map(({ name, text, description }) => (
          <li key={name} class="card">
            <a href={`#/study/${name}`}>{titleOf(text)}</a>
            <p>{headerValue(text, "description") ?? description}</p>
            <p class="tags">
              {headerValue(text, "study")}
              {isEdited(name) && <strong>edited</strong>}
            </p>
          </li>
        ))}
      </ul>
    </section>
  );
}

export function Gallery(): VNode {
  const [search, setSearch] = useState("");
  const groups = groupExamples(search);
  return (
    <div class="page">
      <div class="hero">
        <div class="stack">
          <h1>Crystallization, from molecule to vessel</h1>
          <p class="lead">
            Describe a process once, solve it by any method, and be told how far to trust the answer. Start from an
            example, or from your own measurements.
          </p>
          <p class="row">
            <a class="button primary" href="#/guide">
              From data to a recipe
            </a>
            <a class="button" href="#/files">
              Open your files
            </a>
          </p>
        </div>
        <FirstBatch />
      </div>
      <OwnStudies />
      <div class="row gallery-head">
        <h2>Examples</h2>
        <input
          type="search"
          aria-label="Search the examples"
          placeholder="Search"
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
      </div>
      {groups.map((group) => (
        <Shelf key={group.title} {...group} />
      ))}
      {groups.length === 0 && <p role="status">No example mentions “{search}”.</p>}
    </div>
  );
}
