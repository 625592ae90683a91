// The page's entry point. These modules are joined into one script, so their top-level names must all differ.
// They use nothing that Safari 14.0 lacks.

import { canvas } from "./canvas.js";
import { setUpControls } from "./controls.js";
import { setUpLegend } from "./legend.js";
import { setUpPointer } from "./pointer.js";
import { setUpPrinting } from "./print.js";
import { render, scheduleRender } from "./render.js";
import { setUpSidebar } from "./sidebar.js";
import { showSummary } from "./summary.js";

showSummary();
setUpLegend();
setUpSidebar();
setUpPointer();
setUpControls();
setUpPrinting();
addEventListener("viewchange", scheduleRender);
new ResizeObserver(scheduleRender).observe(canvas);
render();
