import { serveTasks } from "@ostwald/numerics";
import { prepare } from "./task";

serveTasks(prepare);
