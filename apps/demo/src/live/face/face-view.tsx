import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { Plot } from "../../components/plot/plot";
import type { PlotAxis } from "../../components/plot/types";
import { Slider } from "../../components/slider";
import { RISING } from "../drawing/colours";
import { ColourBar } from "../drawing/keys";
import { Stage } from "../drawing/stage";
import { Layout } from "../layout";
import { windowOf } from "../running/recent";
import { useSimulation } from "../running/use-simulation";
import { COLOUR_REACH, drawFace } from "./draw-face";
import type { FaceFrame, FaceSettings } from "./face-worker";

const start = (): Worker => new Worker(new URL("./face-worker.ts", import.meta.url), { type: "module" });

function Picture({ frame }: { frame: FaceFrame }): VNode {
  const draw = useMemo(() => drawFace(frame.relief), [frame]);
  const ticks = [`≤ −${COLOUR_REACH}`, "0", `≥ ${COLOUR_REACH}`];
  return (
    <>
      <Stage label="The columns of molecules on the face, coloured by height" draw={draw} />
      <ColourBar label="Height above the mean (layers)" ramp={RISING} ticks={ticks} />
    </>
  );
}

function Plots({ frame: { recent, span } }: { frame: FaceFrame }): VNode {
  const x = { label: "Time", unit: "s", range: windowOf(recent.time, span) };
  const axis = (label: string, unit: string, values: number[]): PlotAxis => ({
    label,
    unit,
    range: [Math.min(0, ...values), Math.max(1, ...values)],
  });
  return (
    <>
      <Plot
        title="Growth rate, averaged over 2 s"
        height={200}
        x={x}
        y={axis("Rate", "nm/s", recent.rate)}
        traces={[{ x: recent.time, y: recent.rate }]}
      />
      <Plot
        title="Roughness"
        height={200}
        x={x}
        y={axis("SD of heights", "layers", recent.roughness)}
        traces={[{ x: recent.time, y: recent.roughness, style: 1 }]}
      />
    </>
  );
}

export default function FaceView(): VNode {
  const [celsius, setCelsius] = useState(22);
  const [concentration, setConcentration] = useState(47);
  const { frame, ...running } = useSimulation<FaceSettings, FaceFrame>(start, { celsius, concentration });
  const rate = frame?.recent.rate.at(-1);
  return (
    <Layout
      {...running}
      title="A face grows, molecule by molecule"
      about="Molecules land on the (110) face of lysozyme, leave it and hop across it, in real time. Cool or enrich the solution and the face grows faster and rougher; make it warm and lean, and the face dissolves."
      example="face-growth"
      controls={
        <>
          <Slider label="Temperature" unit="°C" min={4} max={25} step={0.5} value={celsius} onInput={setCelsius} />
          <Slider
            label="Concentration"
            unit="mg/mL"
            min={20}
            max={60}
            step={1}
            value={concentration}
            onInput={setConcentration}
          />
          <p class="hint">Kinetics of Nayhouse (2015). The thickness of a layer, 3.6 nm, is a stand-in.</p>
        </>
      }
      readings={
        frame && {
          "Saturation ratio": frame.saturationRatio.toFixed(1),
          "Growth rate": rate === undefined ? "not yet known" : `${rate.toFixed(1)} nm/s`,
          Roughness: `${frame.roughness.toFixed(2)} layers`,
          Grown: `${frame.layers.toFixed(1)} layers`,
        }
      }
      warnings={frame?.warnings}
      isStale={!frame && !running.error}
      picture={frame ? <Picture frame={frame} /> : <div class="live-stage" />}
      plots={frame && <Plots frame={frame} />}
    />
  );
}
