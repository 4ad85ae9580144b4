import { libraryWithWorkers } from "../../tools/config/tsup";

export default libraryWithWorkers({ "crystallizer-worker": "src/shape/lattices/crystallizer-worker.ts" });
