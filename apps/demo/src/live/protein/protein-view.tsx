import { EXAMPLES } from "@ostwald/studies";
import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { DropZone } from "../../components/drop-zone";
import { Plot } from "../../components/plot/plot";
import { Slider } from "../../components/slider";
import type { Files } from "../../study/draft";
import { cameraAt } from "../drawing/camera";
import { SIGNED } from "../drawing/colours";
import { ColourBar } from "../drawing/keys";
import { Stage, turned } from "../drawing/stage";
import { Layout } from "../layout";
import { useComputation } from "../running/use-computation";
import { usePlayer } from "../running/use-player";
import { COLOUR_REACH, drawSurface } from "./draw-surface";
import type { ProteinRequest, ProteinSurface, StructureFile } from "./protein-worker";

const EXAMPLE = "peptide-virial";
const PEPTIDE: StructureFile = {
  name: "Synthetic helix",
  text: EXAMPLES.find(({ name }) => name === EXAMPLE)?.files["synthetic-helix.pdb"] ?? "",
};
/** In mol/L. */
const SALTS = [0, 0.005, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.45];
const DEGREES_A_SECOND = 20;
const start = (): Worker => new Worker(new URL("./protein-worker.ts", import.meta.url), { type: "module" });

function Titration({ surface }: { surface: ProteinSurface }): VNode | null {
  const { titration, pH, netCharge } = surface;
  if (!titration) return null;
  const traces = [
    { x: titration.pH, y: titration.charge },
    { x: [pH], y: [netCharge], mark: "points" as const, label: "As shown" },
  ];
  return (
    <Plot title="Titration" height={300} x={{ label: "pH" }} y={{ label: "Net charge", unit: "e" }} traces={traces} />
  );
}

function readingsOf(surface: ProteinSurface): Record<string, string> {
  const { name, residues, netCharge, debyeLength, potential } = surface;
  const extreme = (pick: (a: number, b: number) => number): string =>
    `${potential.reduce((a, b) => pick(a, b)).toFixed(1)} kT/e`;
  return {
    Structure: name,
    Residues: String(residues),
    "Net charge": `${netCharge.toFixed(2)} e`,
    "Debye length": debyeLength < Infinity ? `${debyeLength.toFixed(1)} Å` : "infinite",
    "Lowest potential": extreme(Math.min),
    "Highest potential": extreme(Math.max),
  };
}

export default function ProteinView(): VNode {
  const [file, setFile] = useState(PEPTIDE);
  const [pH, setPh] = useState(7);
  const [salt, setSalt] = useState(SALTS.indexOf(0.15));
  const [orientation, setOrientation] = useState({ turn: 0, tilt: 0 });
  const request = { file, pH, ionicStrength: SALTS[salt] };
  const computation = useComputation<ProteinRequest, ProteinSurface>(start, request, [file, pH, salt]);
  const { answer: surface, error, isBusy } = computation;
  const player = usePlayer((seconds) => setOrientation((now) => turned(now, DEGREES_A_SECOND * seconds)));
  const draw = useMemo(() => surface && drawSurface(surface, cameraAt(orientation)), [surface, orientation]);
  const titration = useMemo(() => surface && <Titration surface={surface} />, [surface]);
  const open = (next: StructureFile): void => {
    // A large structure may keep the worker busy for minutes.
    if (isBusy) computation.stop();
    setFile(next);
  };
  const take = (files: Files): void => {
    for (const [name, bytes] of files) open({ name, text: new TextDecoder().decode(bytes) });
  };
  return (
    <Layout
      title="The potential on a protein's surface"
      about="The pH charges the residues, salt screens them, and the linearized Poisson-Boltzmann equation gives the potential. Drag to turn the molecule, or drop in a structure of your own."
      example="charged-dumbbell"
      player={player}
      actions={file === PEPTIDE ? {} : { "Back to the helix": () => open(PEPTIDE) }}
      controls={
        <>
          <Slider label="pH" min={2} max={13} step={0.1} value={pH} text={pH.toFixed(1)} onInput={setPh} />
          <Slider
            label="Salt (ionic strength)"
            min={0}
            max={SALTS.length - 1}
            step={1}
            value={salt}
            text={`${SALTS[salt]} M`}
            onInput={setSalt}
          />
          <p class="hint">
            One sphere a residue, at 25 °C, on one mesh and so with no error estimate. The inner permittivity, 4, is a
            stand-in.
          </p>
        </>
      }
      readings={surface && readingsOf(surface)}
      error={error && `${file.name}: ${error}`}
      warnings={surface?.warnings}
      isStale={isBusy}
      picture={
        draw ? (
          <>
            <ColourBar
              label="Potential (kT/e)"
              ramp={SIGNED}
              ticks={[`≤ −${COLOUR_REACH}`, "0", `≥ ${COLOUR_REACH}`]}
            />
            <Stage
              label="The molecule's surface, red where the potential is negative and blue where it is positive"
              draw={draw}
              orientation={orientation}
              onOrient={(next) => {
                player.setPlaying(false);
                setOrientation(next);
              }}
            />
          </>
        ) : (
          <div class="live-stage" />
        )
      }
      plots={
        <>
          {titration}
          <DropZone
            label="Drop or choose a structure"
            hint="PDB, mmCIF or PQR. It stays in this browser."
            isSingle
            takesPage
            onFiles={take}
          />
        </>
      }
    />
  );
}
