import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { Plot } from "../../components/plot/plot";
import { Slider } from "../../components/slider";
import { cameraAt } from "../drawing/camera";
import { BLUE, ORANGE } from "../drawing/colours";
import { Swatches } from "../drawing/keys";
import { Stage } from "../drawing/stage";
import { Layout } from "../layout";
import { windowOf } from "../running/recent";
import { useSimulation } from "../running/use-simulation";
import { DRAWN_SIZE, drawParticles } from "./draw-particles";
import type { FreezingFrame, FreezingSettings } from "./freezing-worker";

/** Steinhardt's Q6 of the fcc lattice. */
const LATTICE_ORDER = 0.575;
const start = (): Worker => new Worker(new URL("./freezing-worker.ts", import.meta.url), { type: "module" });

function Picture({ frame }: { frame: FreezingFrame }): VNode {
  const [orientation, setOrientation] = useState({ turn: 3, tilt: 3 });
  const draw = useMemo(() => drawParticles(frame, cameraAt(orientation)), [frame, orientation]);
  return (
    <>
      <Swatches colours={{ "Alone in its cell": BLUE, "Shares a cell": ORANGE }} />
      <Stage
        label="The spheres in their periodic box"
        draw={draw}
        orientation={orientation}
        onOrient={setOrientation}
      />
    </>
  );
}

function Plots({ frame: { recent, span } }: { frame: FreezingFrame }): VNode {
  const x = { label: "Thousands of sweeps", range: windowOf(recent.time, span) };
  return (
    <>
      <Plot
        title="Cells with one particle"
        height={190}
        x={x}
        y={{ label: "Share", range: [Math.min(0.6, ...recent.occupied), 1] }}
        traces={[{ x: recent.time, y: recent.occupied }]}
      />
      <Plot
        title="Bond order"
        height={190}
        x={x}
        y={{ label: "Q₆", range: [0, 0.6] }}
        earlierNames={["A perfect lattice"]}
        traces={[
          { x: recent.time, y: recent.bondOrder, style: 2 },
          { x: x.range, y: [LATTICE_ORDER, LATTICE_ORDER], style: 6, earlier: 0 },
        ]}
      />
    </>
  );
}

function readingsOf({ recent }: FreezingFrame): Record<string, string> {
  const last = recent.time.length - 1;
  return {
    "Cells with one particle": `${Math.round(100 * recent.occupied[last])} %`,
    "Bond order Q₆": recent.bondOrder[last].toFixed(2),
    "Density ρσ³": recent.density[last].toFixed(3),
    Sweeps: Math.round(1000 * recent.time[last]).toLocaleString("en"),
  };
}

export default function FreezingView(): VNode {
  const [field, setField] = useState(0);
  const [betaPressure, setPressure] = useState(10.5);
  const { frame, ...running } = useSimulation<FreezingSettings, FreezingFrame>(start, { field, betaPressure });
  return (
    <Layout
      {...running}
      title="Hard spheres freeze in a cell field"
      about="The field rewards each cell of an fcc lattice that holds exactly one sphere. Raise it to 4, and within seconds the fluid becomes a crystal; lower the field and the pressure to melt it."
      example="cell-model"
      controls={
        <>
          <Slider
            label="Cell field"
            min={0}
            max={6}
            step={0.1}
            value={field}
            text={`${field.toFixed(1)} kT`}
            onInput={setField}
          />
          <Slider
            label="Pressure"
            min={7}
            max={12}
            step={0.1}
            value={betaPressure}
            text={`${betaPressure.toFixed(1)} kT/σ³`}
            onInput={setPressure}
          />
          <p class="hint">
            256 spheres of diameter σ, drawn at {100 * DRAWN_SIZE} % of their size. The readings are of one
            configuration, not averages.
          </p>
        </>
      }
      readings={frame && readingsOf(frame)}
      isStale={!frame && !running.error}
      picture={frame ? <Picture frame={frame} /> : <div class="live-stage" />}
      plots={frame && <Plots frame={frame} />}
    />
  );
}
