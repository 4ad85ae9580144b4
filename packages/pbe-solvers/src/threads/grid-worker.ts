import { serveTeam, wasmExports } from "@ostwald/numerics/internal";
import { type BandData, bandWork } from "../joint/finite-volume/bands";
import { type RowData, rowWork } from "../sectional/aggregation/row-blocks";

serveTeam((data: BandData | RowData) =>
  data.kind === "bands" ? bandWork(data, wasmExports(data.wasm)) : rowWork(data, wasmExports(data.wasm)),
);
