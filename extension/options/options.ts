import { pluginsPanel, policyPanel, sitesPanel } from "../ui/access-panels.ts";
import { Dashboard } from "../ui/dashboard.ts";
import { jobsPanel, printersPanel } from "../ui/printing-panels.ts";
import { networkPanel, rolesPanel } from "../ui/settings-panels.ts";

const dashboard = new Dashboard();
dashboard.start([
  printersPanel(dashboard),
  rolesPanel(dashboard, true),
  networkPanel(dashboard),
  sitesPanel(dashboard),
  pluginsPanel(dashboard),
  policyPanel(),
  jobsPanel(dashboard, 50),
]);
