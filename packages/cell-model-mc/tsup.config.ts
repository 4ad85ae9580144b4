import { libraryWithWorkers } from "../../tools/config/tsup";

export default libraryWithWorkers({ "cell-model-mc-worker": "src/sampling/cell-model-mc-worker.ts" });
