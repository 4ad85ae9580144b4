import { libraryWithWorkers } from "../../tools/config/tsup";

export default libraryWithWorkers({ "protein-virial-worker": "src/threads/protein-virial-worker.ts" });
