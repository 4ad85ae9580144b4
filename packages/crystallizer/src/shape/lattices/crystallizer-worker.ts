import { serveTasks } from "@ostwald/numerics";
import { growLattices } from "./task";

serveTasks(() => growLattices);
