import type * as L from "./loop/types";
import type * as P from "./problem/types";

export type * from "./loop/types";
export type * from "./model/types";
export type * from "./problem/types";

export declare function createMpc(problem: P.MpcProblem, options?: P.MpcOptions): P.Mpc;
export declare function solveOptimalControl(problem: P.OptimalControlProblem, options?: P.OptimalControlOptions): P.OptimalControl;
export declare function createEkf(problem: L.EkfProblem): L.Ekf;
export declare function createPi(settings: L.PiSettings): L.Pi;
export declare function createClosedLoop(problem: L.ClosedLoopProblem, options?: Pick<L.ClosedLoopOptions, "seed">): L.ClosedLoop;
export declare function runClosedLoop(problem: L.ClosedLoopProblem, options?: L.ClosedLoopOptions): L.ClosedLoopRun;
