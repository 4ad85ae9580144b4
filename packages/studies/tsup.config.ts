import { libraryWithWorkers } from "../../tools/config/tsup";

export default libraryWithWorkers({
  "fit-worker": "src/kinds/fit/fit-worker.ts",
  "sweep-worker": "src/kinds/sweep/sweep-worker.ts",
});
