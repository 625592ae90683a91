// The page's entry point. These modules are joined into one script, so their top-level names must all differ.

import { canvas } from "./canvas.js";
import { setUpControls } from "./controls.js";
import { setUpPointer } from "./pointer.js";
import { render, scheduleRender } from "./render.js";
import { setUpSidebar } from "./sidebar.js";
import { showSummary } from "./summary.js";

showSummary();
setUpSidebar();
setUpPointer();
setUpControls();
addEventListener("viewchange", scheduleRender);
new ResizeObserver(scheduleRender).observe(canvas);
render();
