import type { TableColumn } from "@ostwald/studies";
import type { VNode } from "preact";
import { type ColumnKeys, type Columns, columnKey, ROLES, type Role } from "./inputs";

interface RunColumnsProps {
  found: readonly TableColumn[];
  columns: Columns;
  onChange(columns: Columns): void;
}

const MEASURED: readonly Role[] = ["c", "d43"];

/** Says which column of a run table is which. */
export function RunColumns({ found, columns, onChange }: RunColumnsProps): VNode {
  const keys = found.map((_, i) => columnKey(found, i));
  const row = (role: Role): VNode => {
    const { label } = ROLES[role];
    const chosen = columns[role];
    const index = chosen ? keys.indexOf(chosen.column) : -1;
    const set = (value: ColumnKeys | undefined): void => onChange({ ...columns, [role]: value });
    const box = (key: "unit" | "sd", name: string, placeholder: string): VNode | undefined =>
      chosen && (
        <input
          type="text"
          aria-label={`${label}: ${name}`}
          placeholder={placeholder}
          defaultValue={chosen[key]}
          key={index}
          onInput={(event) => set({ ...chosen, [key]: event.currentTarget.value.trim() || undefined })}
        />
      );
    return (
      <tr key={role}>
        <th scope="row">{label}</th>
        <td>
          <select
            aria-label={`${label}: column`}
            value={index}
            onChange={({ currentTarget: { value } }) =>
              set(value === "-1" ? undefined : { column: keys[Number(value)] })
            }
          >
            <option value={-1}>none</option>
            {found.map(({ name }, i) => (
              <option key={keys[i]} value={i}>
                {name}
              </option>
            ))}
          </select>
        </td>
        <td>{role !== "run" && box("unit", "unit", found[index]?.unit ?? "not stated")}</td>
        <td>{MEASURED.includes(role) && box("sd", "error of a value", "default")}</td>
      </tr>
    );
  };
  return (
    <table class="columns">
      <thead>
        <tr>
          <th>Quantity</th>
          <th>Column</th>
          <th>Unit</th>
          <th>Error</th>
        </tr>
      </thead>
      <tbody>{(Object.keys(ROLES) as Role[]).map(row)}</tbody>
    </table>
  );
}
