import { serveTasks } from "@ostwald/numerics";
import { performTask } from "./tasks";

serveTasks(() => performTask);
