import { libraryWithWorkers } from "../../tools/config/tsup";

export default libraryWithWorkers({ "kmc-growth-worker": "src/threads/kmc-growth-worker.ts" });
