import { serveTasks } from "@ostwald/numerics";
import { pointRunner, type SweptModel } from "./point";

serveTasks(({ swept, hasFiles }: { swept: SweptModel; hasFiles: boolean }, ask) =>
  pointRunner(swept, hasFiles ? (path: string): Promise<Uint8Array> => ask(path) as Promise<Uint8Array> : undefined),
);
