import { libraryWithWorkers } from "../../tools/config/tsup";

export default libraryWithWorkers({ "grid-worker": "src/threads/grid-worker.ts" });
