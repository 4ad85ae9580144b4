// What the first plot does not need, as a chunk of its own.
export { compareStudy, describeSizeFiles, readTableColumns, renderReport } from "@ostwald/studies";
export { formSchema } from "./form-schema";
