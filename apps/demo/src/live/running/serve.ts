export type Reply<Answer> = { readonly answer: Answer } | { readonly error: string };

/** In a worker: answers each request in turn. */
export function serve<Request, Answer>(answer: (request: Request) => Answer): void {
  addEventListener("message", ({ data }: MessageEvent<Request>) => {
    try {
      postMessage({ answer: answer(data) } satisfies Reply<Answer>);
    } catch (error) {
      postMessage({ error: error instanceof Error ? error.message : String(error) } satisfies Reply<Answer>);
    }
  });
}

export interface Advance<Settings> {
  readonly settings: Settings;
  /** Of play, which each simulation turns into its own time. */
  readonly seconds: number;
  /** A new number starts the simulation again. */
  readonly run: number;
}

/** Runs on under the settings, and gives what is to be shown. */
export type Simulation<Settings, Frame> = (settings: Settings, seconds: number) => Frame;

export function serveSimulation<Settings, Frame>(start: (settings: Settings) => Simulation<Settings, Frame>): void {
  let current: { run: number; advance: Simulation<Settings, Frame> } | undefined;
  serve(({ settings, seconds, run }: Advance<Settings>) => {
    if (current?.run !== run) current = { run, advance: start(settings) };
    return current.advance(settings, seconds);
  });
}
