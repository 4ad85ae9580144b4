import { serveTasks } from "@ostwald/numerics";
import { taskWork } from "./work";

serveTasks(taskWork);
