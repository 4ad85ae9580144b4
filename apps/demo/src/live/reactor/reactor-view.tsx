import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { Plot } from "../../components/plot/plot";
import type { PlotTrace } from "../../components/plot/types";
import { Slider } from "../../components/slider";
import { RISING } from "../drawing/colours";
import { ColourBar } from "../drawing/keys";
import { Stage } from "../drawing/stage";
import { Layout } from "../layout";
import { useComputation } from "../running/use-computation";
import { useTimeline } from "../running/use-player";
import { COLOUR_REACH, drawTubes } from "./draw-tubes";
import type { ReactorRequest, Wave, Waves } from "./reactor-worker";

interface Moment {
  waves: Waves;
  index: number;
}

const WEIGHTS = [0.02, 0.03, 0.05, 0.1, 0.15, 0.25, 0.5, 1, 2, 5, 10];
const INTERVALS = 200;
const PLAY_SECONDS = 8;
/** A moment at which the wave is in the middle of the tube. */
const MIDWAY = 50;
const [WITH, WITHOUT] = ["With LQR", "Without control"];
const start = (): Worker => new Worker(new URL("./reactor-worker.ts", import.meta.url), { type: "module" });

function tracesOf({ controlled, uncontrolled }: Waves, trace: (wave: Wave) => PlotTrace): PlotTrace[] {
  return [
    { ...trace(uncontrolled), label: WITHOUT, style: 1 },
    { ...trace(controlled), label: WITH, style: 0 },
  ];
}

function Picture({ waves, index }: Moment): VNode {
  const { controlled, uncontrolled } = waves;
  const draw = useMemo(
    () => drawTubes({ [WITH]: controlled.profiles[index], [WITHOUT]: uncontrolled.profiles[index] }),
    [waves, index],
  );
  return (
    <>
      <Stage label="The two tubes, coloured by concentration" draw={draw} isLow />
      <ColourBar label="Concentration" ramp={RISING} ticks={["0", `${COLOUR_REACH / 2}`, `≥ ${COLOUR_REACH}`]} />
      <Plot
        title="Along the tube"
        height={200}
        x={{ label: "Distance from the inlet" }}
        y={{ label: "Concentration", range: [0, controlled.peak] }}
        traces={tracesOf(waves, ({ z, profiles }) => ({ x: z, y: profiles[index] }))}
      />
    </>
  );
}

function Plots({ waves, index }: Moment): VNode {
  const { controlled, uncontrolled } = waves;
  const plot = (title: string, key: "u" | "y"): VNode => (
    <Plot
      title={title}
      height={190}
      x={{ label: "Time", range: [0, controlled.t[INTERVALS]] }}
      y={{
        label: "Concentration",
        range: [Math.min(0, ...controlled[key]), Math.max(...controlled[key], ...uncontrolled[key])],
      }}
      traces={tracesOf(waves, (wave) => ({ x: wave.t.subarray(0, index + 1), y: wave[key].subarray(0, index + 1) }))}
    />
  );
  return (
    <>
      {plot("Feed", "u")}
      {plot("Outlet", "y")}
    </>
  );
}

function readingsOf({ controlled, uncontrolled }: Waves): Record<string, string> {
  const settling = ({ settlingTime }: Wave): string => settlingTime?.toFixed(2) ?? "beyond the end";
  return {
    "Cost with LQR": controlled.cost.toFixed(3),
    "Cost without": uncontrolled.cost.toFixed(3),
    "Settling time with LQR": settling(controlled),
    "Settling time without": settling(uncontrolled),
    "Strongest feed": Math.max(...controlled.u).toFixed(2),
  };
}

export default function ReactorView(): VNode {
  const [stop, setStop] = useState(WEIGHTS.indexOf(0.25));
  const request = { inputWeight: WEIGHTS[stop], intervals: INTERVALS };
  const { answer: waves, error, isBusy } = useComputation<ReactorRequest, Waves>(start, request, [stop]);
  const timeline = useTimeline(INTERVALS, PLAY_SECONDS, MIDWAY, waves !== undefined);
  const { index } = timeline;
  return (
    <Layout
      title="A wave of concentration crosses a reactor"
      about="To change the product from 0 to 1, the feed can simply step, or LQR can overshoot it and send a steeper wave down the tube. The lower the input weight, the harder LQR pushes."
      example="tubular-lqr"
      player={timeline}
      controls={
        <>
          <Slider
            label="Input weight"
            min={0}
            max={WEIGHTS.length - 1}
            step={1}
            value={stop}
            text={String(WEIGHTS[stop])}
            onInput={setStop}
          />
          <Slider
            label="Time"
            min={0}
            max={INTERVALS}
            step={1}
            value={index}
            text={(waves?.controlled.t[index] ?? 0).toFixed(2)}
            onInput={timeline.seek}
          />
          <p class="hint">
            The tube of Li and Christofides (2008), without units. The cost sums the squared error of the outlet and the
            weighted squared excess of the feed. Settling is to within 2 %.
          </p>
        </>
      }
      readings={waves && readingsOf(waves)}
      error={error}
      warnings={waves?.warnings}
      isStale={isBusy}
      picture={waves ? <Picture waves={waves} index={index} /> : <div class="live-stage" />}
      plots={waves && <Plots waves={waves} index={index} />}
    />
  );
}
