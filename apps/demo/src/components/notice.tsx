import type { ComponentChildren, VNode } from "preact";

interface NoticeProps {
  tone?: "note" | "warning" | "error";
  children: ComponentChildren;
}

export function Notice({ tone = "note", children }: NoticeProps): VNode {
  return (
    <div class={`notice ${tone}`} role={tone === "error" ? "alert" : "status"}>
      {children}
    </div>
  );
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
