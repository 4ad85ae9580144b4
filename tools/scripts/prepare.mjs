// npm runs this when it installs Ostwald from a git URL, before any tool is there. It builds the command as one bundle.
import { execSync } from "node:child_process";
import { existsSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";

// The build's own installs must not be global too.
const { npm_config_global: isGlobal, npm_config_prefix: _, ...env } = process.env;

// pnpm runs `prepare` at every install of the workspace, which the build itself starts with.
if (!env.npm_config_user_agent?.startsWith("pnpm")) {
  // With --global, npm links its temporary clone into place, and would leave a link to a folder that it then deletes.
  const installed = `${env.npm_config_global_prefix}/lib/node_modules/ostwald`;
  if (isGlobal && env._PACOTE_NO_PREPARE_ && existsSync(installed) && realpathSync(installed) === process.cwd()) {
    unlinkSync(installed);
    mkdirSync(installed);
  }
  execSync("npm run -s bundle", { stdio: "inherit", env });
}
