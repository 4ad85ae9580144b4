import { library } from "../../tools/config/tsup";

export default library(["src/index.ts", "src/internal.ts"]);
