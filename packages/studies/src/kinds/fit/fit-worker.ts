import { serveKineticsFit } from "@ostwald/crystallizer";
import { problemOf } from "./problem-of";

serveKineticsFit(problemOf);
