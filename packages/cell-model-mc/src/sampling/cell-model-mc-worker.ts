import { serveTasks } from "@ostwald/numerics";
import { performStretch } from "./tasks";

serveTasks(() => performStretch);
